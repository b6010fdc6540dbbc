models:
  - name: check_data
    description: Data that is suspect or absent, whatever the indices hold.
  - name: check_set_aside
    description: The rows that a load left out, for each index that holds or could choose their security.
  - name: accepted_halts
    description: The days on which a member has no close, in a halt that has been accepted.
    config: {meta: {empty_without: [member_absences]}}
  - name: check_fields
    description: Values that a rule needed and could not use.
    config: {meta: {empty_without: [field_values, all_results]}}
  - name: check_holdings
    description: >
      The incidents that touch a member, on the day they begin or the day it joins; and shares that round to nothing.
  - name: check_instructions
    description: Instructions that the index's rules refuse.
    config: {meta: {empty_without: [dated_instructions]}}
  - name: check_levels
    description: A level on every calculation day, and no jump where shares change hands.
  - name: check_overlays
    description: >
      An overlay has its underlying, a fresh cash rate and fresh forwards, an exposure within its bounds, and a level.
    config: {meta: {empty_without: [overlay_levels]}}
  - name: check_limits
    description: Breaches of caps, counts and requirements.
    config: {meta: {empty_without: [limit_readings, weight_sets]}}
  - name: check_reviews
    description: A review must leave weights that add up and would fire none of its triggers.
    config: {meta: {empty_without: [review_standings]}}
  - name: check_schedules
    description: An index that cannot start, and schedules whose days come in an impossible order.
  - name: check_selections
    description: Selections that lacked what they needed, came out short, or let in a name that the screens stop.
  - name: check_weights
    description: Target weights that could not be made, do not add up, or cannot be turned into shares.
  - name: data_anomalies
    description: Signs of bad market data, whoever holds the security.
  - name: findings
    description: All findings of this run.
  - name: incidents
    description: >
      Things wrong with a security from `date` to `last_date`, which concern an index only while it holds that
      security.
  - name: limit_readings
    description: Each cap and count limit beside its value, at the member or group that comes closest to it.
    config: {meta: {empty_without: [weight_sets, member_counts]}}
  - name: member_counts
    description: >
      The number of members against its limits: as selected, after every other change of members, and on the last day.
  - name: weight_sets
    description: >
      The weights that limits are read on: each selection's targets, those of a fixing day, the result of each
      instruction, a rebalance whose targets a decision changed, and the last close.
    config: {meta: {empty_without: [definition.caps, definition.step_limits, definition.rules]}}
  - name: check_attributes
    description: Attributes that a definition needs and the data lacks, and values that match nothing.
    config: {meta: {empty_without: [definition.fields]}}
  - name: check_exits
    description: Exits and spin-offs that cannot be valued, and terms that look wrong.
    config: {meta: {empty_without: [transfers]}}
  - name: check_lists
    description: A committee's list that comes late, and listed names that cannot be chosen.
  - name: check_gates
    description: The objections of the users' own models that the var gates names.
  - name: absences
    description: The days on which a security has no close, though its exchange had a session.
  - name: member_absences
    description: The members of each lead series that lack a day's close, with their weight.
    config: {meta: {empty_without: [absences]}}
  - name: fx_incidents
    description: Rates that jump or look inverted, and fixes that are late.
    config: {meta: {empty_without: [input.fx_rates]}}
  - name: repeated_actions
    description: Pairs of like actions of about the same size, a few days apart or on one day.
  - name: check_controls
    description: The suspect figures that an index uses, judged by its own limits.
    config: {meta: {empty_without: [suspect_figures]}}
  - name: securities_in_use
    description: Whose figures each series uses on which days, and why.
  - name: suspect_closes
    description: >
      Closes that do not fit the last close, the value of an action, or a spun-off share's stand-in price.
  - name: suspect_figures
    description: What looks wrong with a security's closes, actions and FX rates, whoever uses them.
  - name: excused_days
    description: The days on which missing or repeated closes are no news.
  - name: check_missing_closes
    description: Too much of an index is valued, or bought, at a close that is not the day's.
    config: {meta: {empty_without: [absences]}}
  - name: check_repeated_files
    description: Days on which every member had a session and closed exactly where it did before.
  - name: check_level_moves
    description: Levels that move too far in a day, and level adjustments that change by too much.
  - name: check_attribute_moves
    description: An attribute that an index reads, and that has jumped since it last read it.
    config: {meta: {empty_without: [attribute_moves]}}
  - name: check_overlay_rates
    description: The suspect FX rates at which an overlay converts its underlyings or marks its hedges.
    config: {meta: {empty_without: [overlay_levels]}}
  - name: check_anchors
    description: An anchor or a takeover that does not fit the definition.
    config: {meta: {empty_without: [anchors, definition.start_shares]}}
  - name: check_conversions
    description: What an anchor did about actions and units, the rows that it needs, and a kept level that does not hold.
    config: {meta: {empty_without: [anchors]}}
  - name: arrivals
    description: How far each index may go.
  - name: check_overrides
    description: Overrides that are far from the market, or have nothing to act on.
    config: {meta: {empty_without: [input.overrides]}}
