-- Definitions as tables. An id made from content lets indices with the same calendar, market or rule share its work.
create schema if not exists definition;

create or replace table definition.indices (
    index_id varchar, name varchar, definition varchar, definition_hash varchar,
    start_date date, base_level double, start_rulebook_id varchar, calendar_id varchar, reads_members boolean,
    formula varchar, carries_published boolean, level_places integer, share_places integer, divisor_places integer,
    exit_treatment varchar, holds_insolvent boolean, exit_types varchar[], exits_pay_fee boolean,
    unpriced_insolvency double,
    max_disrupted_days integer, stale_after_days integer, instruction_lag integer,
    start_divisor double, is_taken_over boolean, ends_on date, parent_id varchar,
    has_controls boolean, max_missing double, max_move double, max_fx_move double, repeated_action_days integer,
    max_level_move double, max_attribute_move double, repeated_file_members integer, stop_on varchar[],
    compares_candidates boolean, has_successors boolean, is_price_weighted boolean, has_basket boolean
);

create or replace table definition.start_shares (index_id varchar, security_id varchar, shares double);

create or replace table definition.calendars (
    calendar_id varchar, open_calendars varchar[], closed_on varchar[], open_on date[], closes_on_half_days boolean,
    doubts varchar[], valid_from date, valid_to date
);

create or replace table definition.schedules (
    index_id varchar, kind varchar, month integer, day varchar,
    roll varchar, roll_days integer, days_after integer, is_open_for_members boolean,
    selection_day varchar, selection_months_before integer, selection_days_before integer, selection_unit varchar,
    fixing_day varchar, fixing_months_before integer, fixing_days_before integer, fixing_unit varchar,
    valid_from date, valid_to date
);

create or replace table definition.day_rules (day varchar, kind varchar, number integer, weekday integer);

create or replace table definition.moved_days (index_id varchar, date date, moved_to date);

create or replace table definition.series (
    series_no integer, index_id varchar, return_type varchar, currency varchar, is_lead boolean,
    market_id varchar, treatment_id varchar
);

create or replace table definition.markets (
    market_id varchar, calendar_id varchar, currency varchar, price_places integer, fx_places integer,
    holds_insolvent boolean, zeroes_on_weekdays boolean, fixing_fx_source varchar, overridden_for varchar,
    merger_terms_from date, unpriced_spin_off double
);

create or replace table definition.treatments (
    treatment_id varchar, market_id varchar, formula varchar, dividend_formula varchar,
    takes_regular_dividends boolean, is_taxed boolean, taxes_by_isin boolean, is_price_weighted boolean
);

create or replace table definition.tax_rates (treatment_id varchar, country varchar, valid_from date, rate double);

create or replace table definition.versions (
    index_id varchar, valid_from date, valid_to date, rulebook_id varchar, annual_fee double, transaction_fee double,
    over_days integer, steps_in_shares boolean
);

create or replace table definition.rulebooks (
    rulebook_id varchar, universe varchar, listed_ids varchar[], listed_weights double[], skips_unpriced boolean,
    min_count integer, max_count integer, room integer,
    scheme varchar, weight_field_id varchar, rank_weights double[], reads_on_fixing_day boolean,
    ipo_months integer, ipo_larger_than double, ipo_age_field_id varchar, ipo_size_field_id varchar,
    theme_target integer, theme_max integer, theme_entry_rank integer,
    review_rules varchar, concentration_test_id varchar
);

create or replace table definition.rules (
    rulebook_id varchar, role varchar, rule_no integer, name varchar, description varchar, test_id varchar,
    exempts_members boolean, exempts_ipos boolean, is_at_review boolean, share double
);

create or replace table definition.conditions (
    test_id varchar, alternative_no integer, field_id varchar, passes_when_blank boolean,
    limits struct(at_least double, at_most double, above double, below double),
    member_limits struct(at_least double, at_most double, above double, below double),
    one_of varchar[], none_of varchar[], is_true boolean, wants_missing boolean, needs_number boolean,
    exempts_members boolean, if_missing varchar, compares_candidates boolean
);

create or replace table definition.fields (
    field_id varchar, name varchar, source varchar, span integer, currency varchar, ignores_half_days boolean,
    counts_all_sessions boolean, inputs varchar[], hint varchar,
    is_function boolean, skip integer, drift integer, has_simple_returns boolean,
    stage integer, comparison varchar, group_field_id varchar, operand_ids varchar[]
);

create or replace table definition.formula_steps (
    field_id varchar, step_no integer, operation varchar, constant double, operand_id varchar
);

create or replace table definition.shown_fields (
    rulebook_id varchar, field_no integer, name varchar, formula varchar, field_id varchar
);

create or replace table definition.rulebook_fields (rulebook_id varchar, field_id varchar, needs_number boolean);

create or replace table definition.steps (
    rulebook_id varchar, step_no integer, name varchar, field_id varchar, direction integer,
    keep_count integer, keep_share double, has_max_per boolean, has_max_share boolean,
    drops_max_per boolean, refills boolean, keeps_missing boolean, is_last boolean,
    buffer_enter double, buffer_stay double,
    cover_share double, cover_label varchar, cover_field_id varchar, cover_group_id varchar
);

create or replace table definition.step_limits (
    rulebook_id varchar, step_no integer, label varchar, field_id varchar, test_id varchar,
    max_count integer, max_share double
);

create or replace table definition.themes (rulebook_id varchar, theme varchar, score_field_id varchar, rank_field_id varchar);

create or replace table definition.caps (
    rulebook_id varchar, cap_no integer, label varchar, kind varchar, bound double, above double,
    test_id varchar, field_id varchar, from_count_share double,
    relax_step double, relax_up_to double, relax_if_others_fewer_than integer,
    limit_field_id varchar, is_share_of_field boolean, when_above double, others_max double, largest integer
);

create or replace table definition.triggers (
    rulebook_id varchar, trigger_no integer, label varchar, test_id varchar, above double
);

-- A database of format 1 has this in place of overlays.
drop table if exists definition.volatility_targets;

create or replace table definition.overlays (
    index_id varchar, kind varchar, depth integer, warm_up_days integer, days_per_year integer,
    exposure double, cash_weight double, has_cash boolean, is_excess_return boolean,
    fee double, geometric_rate double, points double, hedge_ratio double, forwards varchar,
    target double, max_exposure double, windows integer[], decays double[], return_days integer,
    periods_per_year double, exposure_lag integer, threshold double, has_log_returns boolean, has_zero_mean boolean
);

create or replace table definition.cash_rates (index_id varchar, valid_from date, rate_id varchar, spread double);

create or replace table definition.parts (series_no integer, part_no integer, weight double, followed_no integer);

create or replace table definition.dependencies (index_id varchar, underlying_id varchar);
