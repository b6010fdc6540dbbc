seeds:
  - name: currency_units
    description: Minor units that count as currencies, such as pence.
  - name: regions
    description: The region of each country, unless a security has a region attribute.
  - name: market_classes
    description: >
      An indicative, dated market classification. It is no administrator's own: the market_classes input table
      replaces it country by country.
  - name: action_types
    description: >
      The types of corporate action. The models and the loader know only their kinds and properties, so a new type of
      an existing kind is one more row.
    columns:
      - {name: type, description: The word in the input table.}
      - {name: kind, description: "One of dividend, spin_off, rights, buyback, split, merger, exit or id_change."}
      - {name: position, description: The order in which the actions of one date compound. Empty if it moves no price.}
      - {name: is_regular, description: "A regular dividend, which a price series does not reinvest."}
      - {name: is_taxed, description: A dividend from which tax is withheld.}
      - {name: counts_new_shares, description: "Its ratio is the new shares for one held, and not the shares after."}
      - {name: ends_listing, description: "An exit for every index, after which the security is not chosen again."}
