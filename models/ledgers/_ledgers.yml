# The ledger materialization enforces these constraints itself, which dbt does not know. It also keeps one row in force
# for each meta.key. A ledger without a key has the whole row for its key.
models:
  - name: ledger_runs
    description: >
      One row a finished run. Writing it is what publishes the rows that the other ledgers stamped with its number.
    config:
      alias: runs
      meta: {key: [run_id], commits: true}
    columns:
      - {name: run_id, data_type: integer, constraints: &required [{type: not_null, warn_unsupported: false}]}
      - {name: published_at, data_type: timestamp, constraints: *required}
      - {name: load_id, data_type: integer, constraints: *required}
      - {name: until, data_type: date, constraints: *required}
      - {name: is_simulated, data_type: boolean, constraints: *required}
      - {name: data_folder, data_type: varchar}
      - {name: input_files, data_type: "struct(table_name varchar, path varchar, sha256 varchar, row_count bigint)[]"}
      - {name: versions, data_type: varchar, constraints: *required}
      - {name: outcome, data_type: varchar, constraints: *required}

  - name: ledger_publications
    description: >
      What each run decided for each index, with its definition and the day from which a later run may resume.
    config:
      alias: publications
      meta: {key: [run_id, index_id]}
    columns:
      - {name: run_id, data_type: integer, constraints: *required}
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: name, data_type: varchar, constraints: *required}
      - {name: status, data_type: varchar, constraints: *required}
      - {name: is_published, data_type: boolean, constraints: *required}
      - {name: is_simulated, data_type: boolean, constraints: *required}
      - {name: restatement_reason, data_type: varchar}
      - {name: after_date, data_type: date, constraints: *required}
      - {name: last_date, data_type: date}
      - {name: resume_date, data_type: date}
      - {name: resume_digest, data_type: varchar}
      - {name: definition_hash, data_type: varchar, constraints: *required}
      - {name: definition, data_type: varchar, constraints: *required}
      - {name: start_date, data_type: date, constraints: *required}
      - {name: level_places, data_type: integer}
      - {name: share_places, data_type: integer}
      - {name: price_places, data_type: integer}
      - {name: fx_places, data_type: integer}
      - {name: lead_return_type, data_type: varchar, constraints: *required}
      - {name: lead_currency, data_type: varchar, constraints: *required}
      - {name: anchor_date, data_type: date}
      - {name: keeping_reason, data_type: varchar}
      - {name: awaited_date, data_type: date}
      - {name: divisor_places, data_type: integer}
      - {name: is_price_weighted, data_type: boolean}
      - {name: next_date, data_type: date}

  - name: ledger_identities
    description: The id that a security has on each day, where that is not the one under which the ledgers know it.
    config:
      alias: identities
      meta: {key: [security_id, given_id, valid_from], empty_without: [identities], scope: verdicts, within: "true"}
    columns:
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: given_id, data_type: varchar, constraints: *required}
      - {name: valid_from, data_type: date, constraints: *required}
      - {name: valid_to, data_type: date, constraints: *required}
      - {name: named_from, data_type: date, constraints: *required}
      - {name: named_to, data_type: date, constraints: *required}

  - name: ledger_differences
    description: Published levels that a run changed, or would have changed.
    config:
      alias: differences
      meta: {key: [run_id, index_id, return_type, currency, date], empty_without: [level_differences]}
    columns:
      - {name: run_id, data_type: integer, constraints: *required}
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: old_level, data_type: double}
      - {name: new_level, data_type: double}

  - name: ledger_findings
    description: Warnings and errors.
    config:
      alias: findings
      meta:
        scope: verdicts
        within: >
          if(ledger.index_id is null, coalesce(ledger.date <= scope.until, true), scope.index_id = ledger.index_id and
          scope.status != 'ahead' and (ledger.severity = 'error' or ledger.date is null or (scope.is_published and
          ledger.date > scope.after_date)))
    columns:
      - {name: index_id, data_type: varchar}
      - {name: date, data_type: date}
      - {name: security_id, data_type: varchar}
      - {name: severity, data_type: varchar, constraints: *required}
      - {name: rule, data_type: varchar, constraints: *required}
      - {name: message, data_type: varchar, constraints: *required}
      - {name: finding_id, data_type: varchar}

  - name: ledger_levels
    description: Each series on each calculated day.
    config:
      alias: levels
      meta:
        key: [index_id, return_type, currency, date]
        scope: published_series
        dated_by: date
        within: >
          scope.index_id = ledger.index_id and ledger.date > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: previous_date, data_type: date}
      - {name: period_date, data_type: date, constraints: *required}
      - {name: is_due, data_type: boolean, constraints: *required}
      - {name: level, data_type: double}
      - {name: market_value, data_type: double}
      - {name: opening_divisor, data_type: double}
      - {name: divisor, data_type: double}
      - {name: level_adjustment, data_type: double, constraints: *required}
      - {name: fee_rate, data_type: double, constraints: *required}
      - {name: fixed_value, data_type: double}
      - {name: cum_divisor, data_type: double}

  - name: ledger_exposures
    description: The figures of each day of a series that has an overlay or follows other indices.
    config:
      alias: exposures
      meta:
        key: [index_id, return_type, currency, date]
        empty_without: [overlay_levels]
        scope: published_series
        within: >
          scope.index_id = ledger.index_id and ledger.date > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: basket_level, data_type: double}
      - {name: volatility, data_type: double}
      - {name: exposure, data_type: double}
      - {name: applied_exposure, data_type: double}
      - {name: rate_id, data_type: varchar}
      - {name: cash_rate, data_type: double}
      - {name: fee, data_type: double, constraints: *required}
      - {name: year_fraction, data_type: double}
      - {name: previous_level, data_type: double}
      - {name: previous_basket_level, data_type: double}
      - {name: level, data_type: double}
      - {name: kind, data_type: varchar}
      - {name: cash_weight, data_type: double}
      - {name: decay, data_type: double}
      - {name: points, data_type: double}
      - {name: hedge_return, data_type: double}
      - {name: hedge_change, data_type: double}
      - name: parts
        data_type: >-
          struct(underlying_id varchar, return_type varchar, currency varchar, level double, level_date date,
          fx_rate double, units double, previous_level double, previous_fx_rate double)[]
      - name: hedges
        data_type: >-
          struct(currency varchar, sold_on date, hedged_weight double, first_spot double, first_forward double,
          spot double, premium double, month_left double, spot_date date, forward_date date)[]

  - name: ledger_holdings
    description: Shares, as spans of days on which they do not change.
    config:
      alias: holdings
      meta:
        key: [index_id, return_type, currency, period_date, security_id]
        has_spans: true
        scope: published_series
        dated_by: valid_to
        within: >
          scope.index_id = ledger.index_id and ledger.valid_to > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: market_id, data_type: varchar, constraints: *required}
      - {name: treatment_id, data_type: varchar, constraints: *required}
      - {name: period_date, data_type: date, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: valid_from, data_type: date, constraints: *required}
      - {name: valid_to, data_type: date, constraints: *required}
      - {name: shares_before, data_type: double}
      - {name: shares, data_type: double}
      - {name: frozen_price, data_type: double}
      - {name: is_spin_off, data_type: boolean, constraints: *required}

  - name: ledger_steps
    description: Each rebalance, exit, instruction and spin-off of a series, with its divisor and transaction fee.
    config:
      alias: steps
      meta:
        scope: published_series
        within: >
          scope.index_id = ledger.index_id and ledger.close_date >= scope.after_date
          and (ledger.kind != 'start' or ledger.date > scope.after_date)
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: close_date, data_type: date, constraints: *required}
      - {name: phase, data_type: integer, constraints: *required}
      - {name: kind, data_type: varchar, constraints: *required}
      - {name: divisor_before, data_type: double}
      - {name: divisor_after, data_type: double}
      - {name: fee, data_type: double}
      - {name: gap, data_type: double}

  # The steps after the close of the day on which a run resumes are taken again. Phase 8 is the next open.
  - name: ledger_share_changes
    description: What each step did to each member's shares.
    config:
      alias: share_changes
      meta:
        key: [index_id, return_type, currency, date, phase, security_id, cause, shares_before]
        scope: published_series
        dated_by: date + 1
        within: >
          scope.index_id = ledger.index_id and (ledger.date > scope.after_date or (
          ledger.date = scope.after_date and ledger.phase < 8 and ledger.cause != 'start'))
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: phase, data_type: integer, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: cause, data_type: varchar, constraints: *required}
      - {name: shares_before, data_type: double}
      - {name: shares_after, data_type: double}
      - {name: gap, data_type: double}
      - {name: first_weight, data_type: double}
      - {name: last_weight, data_type: double}

  - name: ledger_quotes
    description: Prices and FX rates as used, shared by the indices of one market.
    config:
      alias: quotes
      meta:
        key: [market_id, security_id, date]
        scope: priced_treatments
        within: >
          scope.market_id = ledger.market_id and scope.security_id = ledger.security_id and ledger.date between
          scope.from_date and scope.to_date
    columns:
      - {name: market_id, data_type: varchar, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: price, data_type: double}
      - {name: fx_rate, data_type: double}
      - {name: fixing_fx_rate, data_type: double}
      - {name: close_date, data_type: date}
      - {name: is_insolvent, data_type: boolean, constraints: *required}

  - name: ledger_actions
    description: Corporate actions as applied, shared by the series that treat them alike.
    config:
      alias: actions
      meta:
        key: [treatment_id, security_id, date, action_no]
        scope: priced_treatments
        within: >
          scope.treatment_id = ledger.treatment_id and scope.security_id = ledger.security_id and ledger.date between
          scope.from_date + 1 and scope.to_date
    columns:
      - {name: treatment_id, data_type: varchar, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: action_no, data_type: integer, constraints: *required}
      - {name: is_last, data_type: boolean, constraints: *required}
      - {name: type, data_type: varchar, constraints: *required}
      - {name: moves_divisor, data_type: boolean}
      - {name: factor_before, data_type: double}
      - {name: factor, data_type: double}
      - {name: share_factor, data_type: double}
      - {name: ex_price_cash, data_type: double}
      - {name: opening_price, data_type: double}
      - {name: lost_cash, data_type: double}
      - {name: index_cash, data_type: double}
      - {name: ex_date, data_type: date}
      - {name: action_id, data_type: varchar}
      - {name: holder_shares, data_type: double}
      - {name: holder_cash, data_type: double}

  - name: ledger_conversions
    description: What each anchor did about the actions and units in which the kept history differs from the inputs.
    config:
      alias: conversions
      meta:
        empty_without: [conversions]
        scope: published_series
        within: >
          scope.index_id = ledger.index_id and ledger.date >= scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: outcome, data_type: varchar, constraints: *required}
      - {name: type, data_type: varchar}
      - {name: ex_date, data_type: date}
      - {name: action_id, data_type: varchar}
      - {name: applied_on, data_type: date}
      - {name: moved_to, data_type: date}
      - {name: action_no, data_type: integer}
      - {name: factor, data_type: double}
      - {name: cash, data_type: double}
      - {name: growth, data_type: double}
      - {name: holder_shares, data_type: double}
      - {name: holder_cash, data_type: double}
      - {name: spun_off_id, data_type: varchar}
      - {name: spun_off_ratio, data_type: double}

  - name: ledger_schedule
    description: The events of each index.
    config:
      alias: schedule
      meta:
        scope: verdicts
        within: >
          scope.index_id = ledger.index_id and scope.is_published
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: kind, data_type: varchar, constraints: *required}
      - {name: selection_date, data_type: date, constraints: *required}
      - {name: fixing_date, data_type: date, constraints: *required}
      - {name: effective_date, data_type: date, constraints: *required}
      - {name: phased_until, data_type: date}

  - name: ledger_selections
    description: Each candidate of each selection.
    config:
      alias: selections
      meta:
        key: [index_id, selection_date, security_id]
        scope: verdicts
        dated_by: effective_date
        within: >
          scope.index_id = ledger.index_id and scope.is_published and (ledger.selection_date > scope.after_date
          or (ledger.fixing_date > scope.after_date and scope.anchor_date is not null))
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: kind, data_type: varchar, constraints: *required}
      - {name: selection_date, data_type: date, constraints: *required}
      - {name: fixing_date, data_type: date, constraints: *required}
      - {name: effective_date, data_type: date, constraints: *required}
      - {name: rulebook_id, data_type: varchar, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: is_selected, data_type: boolean, constraints: *required}
      - {name: is_member, data_type: boolean}
      - {name: is_significant_ipo, data_type: boolean, constraints: *required}
      - {name: stage, data_type: varchar, constraints: *required}
      - {name: reason, data_type: varchar, constraints: *required}
      - {name: theme, data_type: varchar}
      - {name: rank, data_type: integer}
      - {name: uncapped_weight, data_type: double}
      - {name: target_weight, data_type: double}
      - {name: bound_by, data_type: varchar}
      - {name: fixing_weight, data_type: double}
      - {name: fixing_bound_by, data_type: varchar}

  - name: ledger_screens
    description: The screens of each rulebook.
    config:
      alias: screens
      meta:
        key: [rulebook_id, rule_no]
        empty_without: [definition.rules]
        scope: screened_days
        within: >
          scope.rulebook_id = ledger.rulebook_id
    columns:
      - {name: rulebook_id, data_type: varchar, constraints: *required}
      - {name: rule_no, data_type: integer, constraints: *required}
      - {name: name, data_type: varchar, constraints: *required}
      - {name: description, data_type: varchar, constraints: *required}
      - {name: test_id, data_type: varchar, constraints: *required}
      - {name: exempts_members, data_type: boolean, constraints: *required}
      - {name: exempts_ipos, data_type: boolean, constraints: *required}

  - name: ledger_screen_results
    description: What each screen found, shared by the indices that use it.
    config:
      alias: screen_results
      meta:
        key: [test_id, date, security_id]
        empty_without: [test_results]
        scope: screened_days
        within: >
          scope.test_id = ledger.test_id and scope.date = ledger.date
    columns:
      - {name: test_id, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: reading, data_type: varchar, constraints: *required}
      - {name: passes, data_type: boolean, constraints: *required}
      - {name: passes_as_member, data_type: boolean, constraints: *required}

  - name: ledger_pending_changes
    description: What became of chosen names before they took effect.
    config:
      alias: pending_changes
      meta:
        empty_without: [pending_changes]
        scope: published_series
        within: >
          scope.index_id = ledger.index_id and ledger.selection_date >= scope.pending_from
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: selection_date, data_type: date, constraints: *required}
      - {name: chosen_security_id, data_type: varchar, constraints: *required}
      - {name: fixed_security_id, data_type: varchar}
      - {name: security_id, data_type: varchar}
      - {name: growth, data_type: double}
      - {name: has_left, data_type: boolean, constraints: *required}
      - {name: is_merged, data_type: boolean, constraints: *required}
      - {name: valid_from, data_type: date, constraints: *required}
      - {name: valid_to, data_type: date}
      - {name: target_weight, data_type: double}

  - name: ledger_reviews
    description: Each member at each interim review.
    config:
      alias: reviews
      meta:
        key: [index_id, return_type, currency, review_date, effective_date, security_id]
        empty_without: [review_standings]
        scope: published_series
        within: >
          scope.index_id = ledger.index_id and ledger.review_date > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: return_type, data_type: varchar, constraints: *required}
      - {name: currency, data_type: varchar, constraints: *required}
      - {name: review_date, data_type: date, constraints: *required}
      - {name: fixing_date, data_type: date, constraints: *required}
      - {name: effective_date, data_type: date, constraints: *required}
      - {name: is_active, data_type: boolean, constraints: *required}
      - {name: triggers, data_type: varchar}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: removal, data_type: varchar}
      - {name: live_weight, data_type: double}
      - {name: target_weight, data_type: double}
      - {name: bound_by, data_type: varchar}

  - name: ledger_limits
    description: Each limit beside its value.
    config:
      alias: limits
      meta:
        empty_without: [limit_readings]
        scope: verdicts
        within: >
          scope.index_id = ledger.index_id and scope.is_published and (ledger.date > scope.after_date or ledger.basis
          = 'live')
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: basis, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: rule, data_type: varchar, constraints: *required}
      - {name: label, data_type: varchar, constraints: *required}
      - {name: subject, data_type: varchar}
      - {name: is_count, data_type: boolean, constraints: *required}
      - {name: is_minimum, data_type: boolean, constraints: *required}
      - {name: bound, data_type: double, constraints: *required}
      - {name: value, data_type: double, constraints: *required}

  - name: ledger_groups
    description: Which limits covered each chosen or reviewed member, and in which group.
    config:
      alias: groups
      meta:
        empty_without: [definition.caps, definition.step_limits, definition.rules]
        scope: verdicts
        within: >
          scope.index_id = ledger.index_id and scope.is_published and ledger.date > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: kind, data_type: varchar, constraints: *required}
      - {name: limit_no, data_type: integer, constraints: *required}
      - {name: label, data_type: varchar, constraints: *required}
      - {name: group_name, data_type: varchar}
      - {name: is_unknown, data_type: boolean, constraints: *required}
      - {name: own_limit, data_type: double}

  - name: ledger_fields
    description: The named fields of each candidate, and their parts.
    config:
      alias: fields
      meta:
        empty_without: [definition.shown_fields]
        scope: verdicts
        dated_by: date
        within: >
          scope.index_id = ledger.index_id and scope.is_published and ledger.date > scope.after_date
    columns:
      - {name: index_id, data_type: varchar, constraints: *required}
      - {name: selection_date, data_type: date, constraints: *required}
      - {name: date, data_type: date, constraints: *required}
      - {name: security_id, data_type: varchar, constraints: *required}
      - {name: field_no, data_type: integer, constraints: *required}
      - {name: field, data_type: varchar, constraints: *required}
      - {name: formula, data_type: varchar}
      - {name: value, data_type: double}
