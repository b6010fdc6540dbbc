seeds:
  - name: currency_units
    description: Minor units that count as currencies, such as pence.
  - name: regions
    description: The region of each country, unless a security has a region attribute.
  - name: market_classes
    description: >
      An indicative, dated market classification. It is no administrator's own: the market_classes input table
      replaces it country by country.
