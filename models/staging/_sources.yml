sources:
  - name: input
    schema: input
    description: The data, as checked and stored by `indexsmith load`.
    tables:
      - {name: securities, description: Each security with its currency and listing.}
      - name: prices
        description: Closes and volumes, unadjusted.
        config:
          loaded_at_field: cast(date + 1 as timestamp)
          # Counted from the end of the last day, so that a long weekend passes.
          freshness: &daily {warn_after: {count: 4, period: day}, error_after: {count: 7, period: day}}
      - name: fx_rates
        description: Units of quote for one base.
        config:
          # A market in one currency has no rates to grow old.
          loaded_at_query: select coalesce(cast(max(date) + 1 as timestamp), timezone('UTC', now())) from {{ this }}
          freshness: *daily
      - {name: rates, description: Interest rates in percent a year.}
      - {name: corporate_actions, description: "Dividends, splits, exits and the like."}
      - {name: attributes, description: Dated facts about securities.}
      - {name: withholding_tax, description: "Tax on dividends, by country."}
      - {name: market_classes, description: "A user's own market classification."}
      - {name: members, description: "A committee's lists."}
      - {name: instructions, description: Changes off schedule.}
      - {name: holidays, description: Holidays added or removed by users.}
      - {name: disruptions, description: Market disruption days.}
      - {name: level_adjustments, description: Amounts taken off a level.}
      - {name: overrides, description: Prices and levels that a committee has set.}

  - name: input_history
    schema: input_history
    description: What the loads did.
    tables:
      - {name: changes, description: "The rows that each load corrected, withdrew or added to the past."}
      - {name: set_aside, description: The bad rows that each load left out.}

  - name: calendar
    schema: calendar
    description: Holiday lists from exchange_calendars and holidays.
    tables:
      - {name: exceptions, description: The days that differ from a Monday-to-Friday week.}
      - {name: coverage, description: The years for which each calendar is known.}

  - name: definition
    schema: definition
    description: The run's definitions as tables.
    tables:
      - {name: load, description: "One row with the last day, the options and the files loaded."}
      - {name: indices, description: One row an index.}
      - {name: calendars, description: Each distinct index calendar.}
      - {name: schedules, description: The day rules of each scheduled month.}
      - {name: day_rules, description: Each way of naming a day of a month.}
      - {name: moved_days, description: Single rebalances that are moved or dropped.}
      - {name: start_shares, description: The shares with which a live index is taken over.}
      - {name: series, description: Each return type and currency of each index.}
      - {name: markets, description: "Each distinct way of pricing, shared between series."}
      - {name: treatments, description: Each distinct way of taking corporate actions.}
      - {name: tax_rates, description: "Definitions' own tax rates."}
      - {name: versions, description: The rulebook and fees in force between amendments.}
      - {name: rulebooks, description: Each distinct set of selection and weighting rules.}
      - {name: rules, description: "Screens, requirements, monitors, subsets and classes."}
      - {name: conditions, description: The single-field conditions that tests are made of.}
      - {name: fields, description: Each field with its window and currency.}
      - {name: formula_steps, description: Each formula in postfix order.}
      - {name: shown_fields, description: The named fields of each rulebook and their parts.}
      - {name: rulebook_fields, description: The fields that each rulebook reads.}
      - {name: steps, description: Rankings.}
      - {name: step_limits, description: Group limits within rankings.}
      - {name: themes, description: Themes and their scores.}
      - {name: caps, description: Limits on weights.}
      - {name: triggers, description: Review triggers.}
      - {name: overlays, description: "The indices that are calculated on top of a basket, or of other indices."}
      - {name: cash_rates, description: Their dated cash rates.}
      - {name: parts, description: "The series that a series follows. Part 0 is its own basket, where it has both."}
      - {name: dependencies, description: "Each index that an index is built on, directly or not."}

  - name: work
    database: "{{ 'scratch' if target.name == 'lean' else target.database }}"
    schema: index_work
    description: What each dbt command notes as it starts.
    tables:
      - {name: invocation, description: One row with a fingerprint of the code that is running.}

  - name: ledger
    schema: index_ledger
    description: What earlier runs published, read back so that a run can resume and compare.
    tables:
      - {name: publications, description: "Earlier runs' verdicts."}
      - {name: levels, description: Published levels.}
      - {name: holdings, description: Published shares.}
      - {name: share_changes, description: Published changes of shares.}
      - {name: schedule, description: Published days of selection and effect.}
      - {name: selections, description: Published selections.}
      - {name: reviews, description: Published reviews.}
      - {name: exposures, description: Published days of overlays.}
      - {name: quotes, description: Published prices.}
      - {name: actions, description: Corporate actions as they were applied.}
      - {name: steps, description: "Published rebalances, exits and instructions."}
      - {name: conversions, description: What earlier anchors did about actions and units.}
      - {name: differences, description: The levels that earlier runs changed or held.}
      - {name: identities, description: The ids of each day as they were last published.}
      - {name: runs, description: Earlier runs.}
      - {name: acceptances, description: The findings that `indexsmith accept` has recorded.}
