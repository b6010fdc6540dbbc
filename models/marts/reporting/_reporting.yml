models:
  - name: index_drawdowns
    description: A series on a day, with its return and its fall from the peak.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: level, data_type: double, description: The published level.}
      - {name: previous_level, data_type: double, description: The level before it. Null on the first day.}
      - {name: peak_level, data_type: double, description: The highest level up to this day.}
      - {name: daily_return, data_type: double, description: "The change since the previous level, as a fraction."}
      - {name: drawdown, data_type: double, description: "The change since the peak, as a fraction: zero or less."}
      - {name: previous_date, data_type: date, description: The day of the previous level.}

  - name: index_performance
    description: A series in a calendar year, or since its start. Returns, volatility and turnover are fractions.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: year, data_type: integer, description: The calendar year. Null for the whole history.}
      - {name: first_date, data_type: date, description: The first day with a level in the period.}
      - {name: last_date, data_type: date, description: The last such day.}
      - {name: last_level, data_type: double, description: The level on that day.}
      - name: period_return
        data_type: double
        description: The change since the last level before the period, or since the start.
      - name: annual_return
        data_type: double
        description: The compound return for 365.25 days. Only for a whole history of 365 days or more.
      - name: volatility
        data_type: double
        description: >
          The sample standard deviation of the returns, times the root of their number a year, which is 252 for a
          five-day week. Null with fewer than two returns.
      - name: max_drawdown
        data_type: double
        description: The deepest drawdown on a day of the period. Its peak may lie in an earlier year.
      - name: turnover
        data_type: double
        description: >
          One-way: half the sum of the absolute changes of weight, at each close with a rebalance, reweighting, review
          or instruction. The start and exits on other days do not count. Under an overlay, of the basket. Empty for an
          index on other indices.
      - name: annual_turnover
        data_type: double
        description: The turnover for 365.25 days. Only for a whole history of 365 days or more.

  - name: index_periods
    description: A series over its last months. Returns and volatility are fractions.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: months, data_type: integer, description: "The length of the period: 1, 3, 6, 12, 36, 60 or 120."}
      - name: base_date
        data_type: date
        description: >
          The day of the last level on or before the period's start. From a month's last calculation day, a period
          starts at a month's end.
      - {name: last_date, data_type: date, description: The day of the last level.}
      - {name: period_return, data_type: double, description: The change since the base date.}
      - {name: annual_return, data_type: double, description: The compound return a year. Only from 12 months on.}
      - {name: volatility, data_type: double, description: As in index_performance.}
      - {name: max_drawdown, data_type: double, description: The deepest fall from a peak within the period.}

  - name: benchmark_levels
    description: >
      A table function that gives a security's closes as a price index, across its splits and its changes of id and
      currency.

  - name: index_members
    description: A member of an index's lead series at its last close. Names and groups are read from the current input.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: date, data_type: date, description: The day of the last level.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: name, data_type: varchar, description: Its name.}
      - {name: status, data_type: varchar, description: "member, spin_off, frozen or insolvent."}
      - {name: weight, data_type: double, description: "Its part of the market value, as a fraction."}
      - {name: country, data_type: varchar, description: Its country of incorporation.}
      - {name: country_weight, data_type: double, description: The weight of all members from that country.}
      - name: group_field
        data_type: varchar
        description: >
          What the index is grouped by: theme; else the first field that its definition caps or limits per; else
          peer_group, if at least half of the members have one; else region.
      - {name: group_name, data_type: varchar, description: The member's value of that field. Null if it has none.}
      - {name: group_weight, data_type: double, description: The weight of all members in that group.}

  - name: index_last_rebalances
    description: A security held before or after the latest rebalance of an index's lead series.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: kind, data_type: varchar, description: "rebalance, or start if there has been none."}
      - {name: effective_date, data_type: date, description: The day after whose close it took effect.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: name, data_type: varchar, description: Its name.}
      - {name: change, data_type: varchar, description: "joined, left or stayed."}
      - {name: weight_before, data_type: double, description: Its weight at that close. Zero for a joiner.}
      - {name: weight_after, data_type: double, description: "Its new weight, at the same prices. Zero for a leaver."}
      - {name: reason, data_type: varchar, description: Why it is in or out.}

  - name: index_funnels
    description: A stage of a selection, with the candidates that entered and passed it.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: selection_date, data_type: date, description: The selection day.}
      - {name: effective_date, data_type: date, description: The day after whose close the selection takes effect.}
      - {name: kind, data_type: varchar, description: "start, rebalance or reweighting."}
      - {name: stage_no, data_type: integer, description: "The order of the stages, from 1."}
      - {name: stage, data_type: varchar, description: "universe, screens, step 1 and so on, themes, or selected."}
      - {name: entered, data_type: integer, description: The candidates still in the running before it.}
      - {name: dropped, data_type: integer, description: Those it put out for good.}
      - {name: remaining, data_type: integer, description: Those left after it.}

  - name: traded_weights
    description: Each security's weight before and after a close at which a series starts or trades.
