models:
  - name: index_levels
    description: A series on a day.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: level, data_type: "decimal(28, 12)", description: "The closing level, rounded as the definition says."}
      - {name: divisor, data_type: "decimal(28, 12)", description: The divisor. Null under the standard formula.}

  - name: index_compositions
    description: A member of a series at a day's close, before any rebalance. Under an overlay, of its basket.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: shares, data_type: double, description: Index shares.}
      - {name: price, data_type: double, description: "The close as used, in the security's currency."}
      - {name: fx_rate, data_type: double, description: "Units of the series' currency for one of the security's."}
      - {name: weight, data_type: double, description: "The member's part of the market value, as a fraction."}
      - {name: status, data_type: varchar, description: "member, spin_off, frozen or insolvent."}
      - name: close_date
        data_type: date
        description: The day of the last close. Earlier than date where it is carried.
      - {name: name, data_type: varchar, description: The security's name.}
      - {name: country, data_type: varchar, description: Its country of incorporation.}

  - name: index_schedule
    description: The start, or a rebalance, reweighting or review, up to a year ahead.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: kind, data_type: varchar, description: "start, rebalance, reweighting or review."}
      - {name: selection_date, data_type: date, description: The day the members or live weights are read.}
      - {name: fixing_date, data_type: date, description: The day whose prices turn weights into shares.}
      - {name: effective_date, data_type: date, description: The day after whose close the change takes effect.}
      - {name: phased_until, data_type: date, description: The last day of a phased rebalance.}

  - name: index_selections
    description: A candidate on a selection day.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: selection_date, data_type: date, description: The selection day.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: is_selected, data_type: boolean, description: Whether it was chosen.}
      - {name: reason, data_type: varchar, description: Why it is in or out.}
      - {name: target_weight, data_type: double, description: Its weight after the caps. Null if not chosen.}
      - {name: kind, data_type: varchar, description: "start, rebalance or reweighting."}
      - {name: effective_date, data_type: date, description: The day after whose close the selection takes effect.}
      - name: stage
        data_type: varchar
        description: Where it dropped out (universe, screens, step 1 and so on, themes), or selected.
      - {name: theme, data_type: varchar, description: "The theme it counts in, if the index has themes."}
      - {name: rank, data_type: integer, description: Its rank in the last ranking it reached.}
      - {name: uncapped_weight, data_type: double, description: Its weight before the caps.}
      - {name: bound_by, data_type: varchar, description: "The cap that bound its weight, if any."}
      - name: fixing_weight
        data_type: double
        description: The weight that replaces target_weight, where weights are read again on a later fixing day.
      - {name: fixing_bound_by, data_type: varchar, description: "The cap that bound that weight, if any."}

  - name: index_adjustments
    description: A change of shares or divisor. Shares are unrounded until the last change before a close.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: "The day at whose open, or after whose close, the change is made."}
      - {name: security_id, data_type: varchar, description: The member. Null for a fee taken through the divisor.}
      - name: cause
        data_type: varchar
        description: >
          An action type, an instruction, successor, start, rebalance, reweighting, review, anchor, annual_fee or
          rounding. For the members that only share in the proceeds, exit or instruction.
      - {name: shares_before, data_type: double, description: Zero for a joiner.}
      - {name: shares_after, data_type: double, description: Zero for a leaver.}
      - name: divisor_before
        data_type: "decimal(28, 12)"
        description: The divisor before the step, or before all of the day's actions.
      - {name: divisor_after, data_type: "decimal(28, 12)", description: The divisor after the same.}
      - name: sequence
        data_type: integer
        description: Orders a day's changes. Below 300 they come before the close, and above it after.

  - name: index_findings
    description: A warning or a breach.
    columns:
      - name: index_id
        data_type: varchar
        description: The index concerned. Null for a finding about the data as such.
      - {name: date, data_type: date, description: The day it concerns. Null if it concerns all days.}
      - {name: security_id, data_type: varchar, description: "The security concerned, if there is one."}
      - {name: severity, data_type: varchar, description: "warning, or error. An error stops the index."}
      - {name: rule, data_type: varchar, description: The check that found it.}
      - {name: message, data_type: varchar, description: "What was found, and its likely cause."}
      - {name: finding_id, data_type: varchar, description: "The same from run to run, while the figure behind it is."}
      - {name: accepted_by, data_type: varchar, description: "Who accepted it, if anyone has."}
      - {name: accepted_at, data_type: timestamp, description: "When, in UTC."}
      - {name: accepted_reason, data_type: varchar, description: Why.}

  - name: index_groups
    description: A chosen or reviewed member under a limit that covers a subset or goes by group.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: date, data_type: date, description: The selection or review day.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - name: kind
        data_type: varchar
        description: cap, count or trigger, which covers the member; or requirement, which it does not fail.
      - {name: limit_no, data_type: integer, description: "The position of the cap, step, trigger or requirement."}
      - {name: label, data_type: varchar, description: The limit in words.}
      - {name: group_name, data_type: varchar, description: "Its value of the field, for a limit per group."}
      - {name: is_unknown, data_type: boolean, description: Whether missing data leaves this open.}
      - {name: own_limit, data_type: double, description: "Its maximum under a cap from a field, before any easing."}

  - name: index_fields
    description: A named field of a candidate, or a part of one.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: selection_date, data_type: date, description: The selection day.}
      - {name: date, data_type: date, description: "The day it is read: the selection day, or a fixing day."}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: field_no, data_type: integer, description: Orders the named fields before their parts.}
      - {name: field, data_type: varchar, description: "Its name, or the part as written."}
      - {name: formula, data_type: varchar, description: The formula of a named field. Null for a part.}
      - {name: value, data_type: double, description: "Null if it is missing, or text."}

  - name: index_screenings
    description: A screen on a candidate on a selection day.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: selection_date, data_type: date, description: The selection day.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: screen_no, data_type: integer, description: Its position in the definition.}
      - {name: screen, data_type: varchar, description: "Its name, or its field."}
      - {name: requirement, data_type: varchar, description: "Its limits, in words."}
      - {name: reading, data_type: varchar, description: The values it read.}
      - {name: passes, data_type: boolean, description: "Whether they meet the limits for the candidate's standing."}
      - name: is_exempt
        data_type: boolean
        description: Whether the candidate is exempt, as a member or a significant IPO.

  - name: index_reviews
    description: A member of a series at an interim review.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: review_date, data_type: date, description: The day the live weights are read.}
      - {name: effective_date, data_type: date, description: The adjustment day.}
      - {name: is_active, data_type: boolean, description: Whether the review changes anything.}
      - {name: triggers, data_type: varchar, description: The triggers that fired.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: live_weight, data_type: double, description: Its weight on the review day.}
      - {name: removal, data_type: varchar, description: "The screen that removes it, if any."}
      - {name: target_weight, data_type: double, description: Its new weight. Null if it is removed or nothing changes.}
      - {name: bound_by, data_type: varchar, description: "The trigger or limit that bound its weight, if any."}

  - name: index_limits
    description: A cap or count limit beside its value.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: date, data_type: date, description: The day it is read on.}
      - name: basis
        data_type: varchar
        description: >
          target (a selection), fixing (weights read on a fixing day), instruction, holdings (after another change of
          members), effective (a rebalance whose shares stood through a decision) or live (the last close, where drift
          may pass a cap).
      - {name: rule, data_type: varchar, description: "cap, group_count or member_count."}
      - {name: label, data_type: varchar, description: "The limit, in words."}
      - {name: subject, data_type: varchar, description: The member or group closest to it.}
      - {name: is_count, data_type: boolean, description: "Whether bound and value are counts, and not fractions."}
      - {name: is_minimum, data_type: boolean, description: Whether the bound is a floor.}
      - {name: bound, data_type: double, description: "The limit, after any relaxation."}
      - {name: value, data_type: double, description: The value of the subject.}

  - name: index_exposures
    description: A series that has an overlay or follows other indices, on a day.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: basket_level, data_type: double, description: "The level of the basket or underlying, unrounded."}
      - {name: volatility, data_type: double, description: "Its realised volatility, annualised."}
      - {name: exposure, data_type: double, description: "The exposure that this volatility gives, or the fixed one."}
      - {name: applied_exposure, data_type: double, description: "The earlier exposure that this day's level uses."}
      - {name: rate_id, data_type: varchar, description: The cash rate in use.}
      - {name: cash_rate, data_type: double, description: "Its fix of the previous day plus any spread, in percent a year."}
      - {name: overlay, data_type: varchar, description: "leverage, decrement, volatility_target, currency_hedge or none."}
      - {name: cash_weight, data_type: double, description: The multiple of the level that earns the cash rate.}

  - name: index_underlyings
    description: A part of a series that follows other indices, at a day's close, before any rebalance.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: underlying_id, data_type: varchar, description: The index followed. Null for the series' own securities.}
      - {name: underlying_return_type, data_type: varchar, description: The return type of the series followed.}
      - {name: underlying_currency, data_type: varchar, description: Its currency.}
      - {name: units, data_type: double, description: How many times its level is held.}
      - {name: level, data_type: double, description: Its published level.}
      - {name: fx_rate, data_type: double, description: Units of the series' currency for one of the underlying's.}
      - {name: weight, data_type: double, description: "Its part of the underlying, as a fraction."}
      - {name: level_date, data_type: date, description: The day of that level. Earlier than date where it is carried.}

  - name: index_hedges
    description: A currency that a series has sold forward, on a day. Rates are its units for one of the series'.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: hedged_currency, data_type: varchar, description: The currency sold.}
      - {name: sold_on, data_type: date, description: "The last month's end, or the start."}
      - {name: hedged_weight, data_type: double, description: "Its weight on that day, times the hedge ratio."}
      - {name: first_spot, data_type: double, description: The spot of that day.}
      - {name: first_forward, data_type: double, description: The forward at which it was sold.}
      - {name: spot, data_type: double, description: The spot of this day.}
      - {name: forward, data_type: double, description: The forward at which it is marked.}
      - {name: gain, data_type: double, description: "What the sale has gained, as a share of the level of sold_on."}

  - name: index_contributions
    description: >
      A member's part in a day's move, in index points. A day's totals add up to the change in the unrounded level.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - name: security_id
        data_type: varchar
        description: The member. Null for what belongs to the series as a whole.
      - {name: price, data_type: double, description: From the move of its price since the adjusted previous close.}
      - {name: fx, data_type: double, description: From the move of its FX rate.}
      - name: actions
        data_type: double
        description: >
          From corporate actions, exit terms and share rounding. A dividend that is not reinvested shows as a loss.
      - {name: fees, data_type: double, description: From annual and transaction fees.}
      - name: rebalancing
        data_type: double
        description: >
          Value moved between members since the previous close. It adds up to zero.
      - name: other
        data_type: double
        description: Interest, a hedge's gain, changes of the level adjustment, and the rounding an overlay carries on.
      - {name: total, data_type: double, description: The sum of the parts.}
      - name: earned
        data_type: double
        description: >
          The member's own gain: price, FX and fees, less dividends lost, plus any gap to its exit terms. It leaves out
          value moved between members, so it can be summed over any period. A day's rows add up as those of total do.

  - name: index_opening_compositions
    description: A member of a series at a day's open, up to the day after the last level.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: previous_date, data_type: date, description: The close it follows.}
      - {name: date, data_type: date, description: The day it opens.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: shares, data_type: double, description: "Index shares, after any rebalance and corporate action."}
      - {name: price, data_type: double, description: "The previous close, adjusted for corporate actions."}
      - {name: fx_rate, data_type: double, description: The FX rate of the previous close.}
      - {name: weight, data_type: double, description: Its weight at these prices.}
      - name: divisor
        data_type: "decimal(28, 12)"
        description: The divisor of the day. Null under the standard formula.
      - {name: name, data_type: varchar, description: The security's name.}
      - {name: country, data_type: varchar, description: Its country of incorporation.}

  - name: index_pro_forma_compositions
    description: >
      A coming member of a series, on each day from a selection or review until the day before it takes effect.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: selection_date, data_type: date, description: The selection or review day.}
      - {name: fixing_date, data_type: date, description: The day whose prices fix the shares.}
      - {name: effective_date, data_type: date, description: The day after whose close they take effect.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: target_weight, data_type: double, description: Its weight as selected.}
      - {name: shares, data_type: double, description: Its shares if the change were made at this close.}
      - {name: price, data_type: double, description: The close.}
      - {name: fx_rate, data_type: double, description: The FX rate.}
      - {name: weight, data_type: double, description: Its weight with these shares.}
      - {name: is_fixed, data_type: boolean, description: Whether the fixing day has come.}
      - {name: name, data_type: varchar, description: The security's name.}
      - {name: country, data_type: varchar, description: Its country of incorporation.}

  - name: index_coming_actions
    description: A corporate action of a member in the 31 days after a day.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: date, data_type: date, description: The day from which it is seen.}
      - {name: ex_date, data_type: date, description: Its ex-date.}
      - {name: security_id, data_type: varchar, description: The id in the securities table.}
      - {name: type, data_type: varchar, description: The action type.}
      - {name: amount, data_type: double, description: "Its amount, a share."}
      - {name: currency, data_type: varchar, description: The currency of the amount.}
      - {name: ratio, data_type: double, description: Its ratio.}
      - {name: other_security_id, data_type: varchar, description: The new security or the acquirer.}

  - name: index_level_history
    description: >
      Every level ever published. As of run n, the rows with published_in up to n and superseded_in null or above n
      stood.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: level, data_type: "decimal(28, 12)", description: "The closing level, rounded as the definition says."}
      - {name: divisor, data_type: "decimal(28, 12)", description: The divisor. Null under the standard formula.}
      - {name: published_in, data_type: integer, description: The run that published it.}
      - {name: superseded_in, data_type: integer, description: The run that replaced it. Null while it stands.}

  - name: index_restatements
    description: A published level that was restated, kept or withdrawn, or that the latest run holds.
    columns:
      - {name: run_id, data_type: integer, description: The run that found the difference.}
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: return_type, data_type: varchar, description: "PR, NTR or GTR."}
      - {name: currency, data_type: varchar, description: The currency of the series.}
      - {name: date, data_type: date, description: The calculation day.}
      - {name: old_level, data_type: "decimal(28, 12)", description: As published. Null if the day had no level.}
      - {name: new_level, data_type: "decimal(28, 12)", description: As recalculated. Null if the day has none now.}
      - {name: status, data_type: varchar, description: "held, restated, kept or withdrawn."}
      - {name: reason, data_type: varchar, description: The reason that was given.}

  - name: index_status
    description: An index that has been run.
    columns:
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: name, data_type: varchar, description: Its name.}
      - {name: run_id, data_type: integer, description: Its latest run.}
      - {name: status, data_type: varchar, description: "published, restated, held, failed, ended, withdrawn or ahead."}
      - {name: start_date, data_type: date, description: Its first day.}
      - {name: last_date, data_type: date, description: Its last good day. Null if nothing is published.}
      - {name: is_simulated, data_type: boolean, description: Whether it rests on simulated data.}
      - {name: lead_return_type, data_type: varchar, description: The return type of its first series.}
      - {name: lead_currency, data_type: varchar, description: The currency of its first series.}
      - {name: level_places, data_type: integer, description: The decimal places of its level.}
      - {name: definition, data_type: varchar, description: "The published definition, as JSON."}
      - {name: anchor_date, data_type: date, description: The close up to which it is never recalculated.}
      - {name: awaited_date, data_type: date, description: "The day whose prices it waits for, if the data goes further."}

  - name: index_runs
    description: An index in a run.
    columns:
      - {name: run_id, data_type: integer, description: The number of the run.}
      - {name: published_at, data_type: timestamp, description: "When it finished, in UTC."}
      - {name: index_id, data_type: varchar, description: The id in the definition.}
      - {name: status, data_type: varchar, description: As in index_status.}
      - {name: last_date, data_type: date, description: Its last good day after the run.}
      - name: resumed_from
        data_type: date
        description: The day after which it was calculated. Null for the whole history.
      - {name: restatement_reason, data_type: varchar, description: "The reason, if levels were restated."}
      - {name: definition_hash, data_type: varchar, description: The SHA-256 of definition.}
      - {name: definition, data_type: varchar, description: "The definition with extends resolved, as JSON."}
      - name: load_id
        data_type: integer
        description: The load it used. The tables in input_history refer to this number.
      - {name: data_folder, data_type: varchar, description: "The folder or file loaded, or `frames`."}
      - name: input_files
        data_type: "struct(table_name varchar, path varchar, sha256 varchar, row_count bigint)[]"
        description: Each file loaded, with its hash.
      - {name: is_simulated, data_type: boolean, description: Whether the data is simulated.}
      - {name: versions, data_type: varchar, description: The versions of Indexsmith and its libraries.}
      - {name: anchor_date, data_type: date, description: The close up to which it was not to be recalculated.}
      - {name: keeping_reason, data_type: varchar, description: "The reason, if this run kept its history."}

  - name: intraday_levels
    description: A table function that gives indicative levels from lists of price and FX quotes. It stores nothing.
  - name: published_days
    description: Which run last calculated which days of each index.
  - name: member_days
    description: Each member of each series on each calculated day.
  - name: member_moves
    description: Each member on each day, with its prices at the previous close, the open and the close.
