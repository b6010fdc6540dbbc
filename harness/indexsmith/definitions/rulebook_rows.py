"""Turns the rules that choose and weight members, a rulebook, into rows."""

from functools import partial
from typing import Any

from indexsmith.common.counting import share
from indexsmith.definitions.condition_rows import Conditions, describe, treats_members_apart
from indexsmith.definitions.limit_rows import add_caps, add_review
from indexsmith.definitions.model import Definition
from indexsmith.definitions.rows import Add, Rows, content_id
from indexsmith.definitions.selection import Requirement, Rule, Screen, Step

_RULEBOOK_KEYS = {"currencies", "fields", "subsets", "selection", "weighting", "review", "monitors"}
# The schemes that are a field's, as they are stored.
_BY_FIELD = {
    "market_cap": ("field", "market_cap"),
    "free_float_market_cap": ("field", "free_float_market_cap"),
    "inverse_volatility": ("inverse", "volatility"),
    "price": ("price", "close"),
}


def reads_members(definition: Definition) -> bool:
    """Whether a selection depends on who is in the index, so that selections must be made one after another."""
    selection, schedule = definition.selection, definition.schedule
    return bool(
        selection.universe == "members"
        or selection.themes
        or selection.significant_ipo
        or any(step.buffer for step in selection.steps)
        or definition.calculation.exits.successor
        or not selection.retest_members
        or any(treats_members_apart(screen) for screen in selection.screens)
        or schedule.selection.months
        or (schedule.rebalance and schedule.rebalance.open_for_members)
    )


def add_start_rulebook(rows: Rows, definition: Definition) -> str | None:
    """The first composition, if it is given. Given shares weigh what they are worth."""
    start = definition.start
    if not (given := start.weights or start.shares):
        return None
    close = Conditions(rows, definition).field("close", is_number=True) if start.shares else None
    rulebook_id, is_new = rows.share(
        "rulebooks",
        "rulebook_id",
        None,
        universe="list",
        listed_ids=list(given),
        listed_weights=list(given.values()),
        scheme="shares" if close else "fixed",
        weight_field_id=close,
    )
    if close and is_new:
        rows.add("rulebook_fields", rulebook_id=rulebook_id, field_id=close, needs_number=True)
    return rulebook_id


def add_rulebook(rows: Rows, definition: Definition) -> str:
    definition = definition.as_basket()
    content = definition.model_dump_json(include=_RULEBOOK_KEYS, exclude_defaults=True)
    # Each index has its own candidates to compare.
    rulebook_id = content_id([content, definition.id] if definition.comparing_fields() else content)
    if rows.is_new("rulebooks", rulebook_id):
        add = partial(rows.add, rulebook_id=rulebook_id)
        conditions = Conditions(rows, definition)
        for field_no, field in enumerate(conditions.fields.shown(), 1):
            add("shown_fields", field_no=field_no, **field)
        _add_rules(add, conditions, definition)
        _add_steps(add, conditions, definition)
        add_caps(add, conditions, definition)
        add(
            "rulebooks",
            **_universe_and_weighting(conditions, definition),
            **_significant_ipo(conditions, definition),
            **_themes(add, conditions, definition),
            **add_review(add, conditions, definition),
        )
        for field_id, needs_number in conditions.fields.needs_number.items():
            add("rulebook_fields", field_id=field_id, needs_number=needs_number)
    return rulebook_id


def _universe_and_weighting(conditions: Conditions, definition: Definition) -> dict[str, Any]:
    selection, weights = definition.selection, definition.weighting.weights
    universe = list(weights) if isinstance(weights, dict) else selection.universe
    weighting = definition.weighting
    scheme, weight_field = _BY_FIELD.get(weighting.scheme, (weighting.scheme, weighting.field))
    return {
        "universe": "list" if isinstance(universe, list) else universe,
        "listed_ids": universe if isinstance(universe, list) else selection.launch_universe,
        "listed_weights": list(weights.values()) if isinstance(weights, dict) else None,
        "skips_unpriced": selection.if_unpriced == "skip",
        "min_count": selection.count.min,
        "max_count": selection.count.max,
        "room": _room(definition),
        "scheme": scheme,
        "reads_on_fixing_day": weighting.read_on == "fixing_day",
        "weight_field_id": weight_field and conditions.field(weight_field, is_number=True),
        "rank_weights": weights if isinstance(weights, list) else None,
    }


def _room(definition: Definition) -> int | None:
    """The most targets there can be before the last-ranked must give way to a name that a decision brings in."""
    selection, weights = definition.selection, definition.weighting.weights
    if not selection.steps or selection.themes:
        return None
    limits = [selection.steps[-1].keep, selection.count.max, len(weights) if isinstance(weights, list) else None]
    return min((limit for limit in limits if isinstance(limit, int)), default=None)


def _add_rules(add: Add, conditions: Conditions, definition: Definition) -> None:
    selection = definition.selection
    roles: dict[str, list[Any]] = {
        "screen": selection.screens,
        "requirement": selection.requirements,
        "monitor": definition.monitors,
    }
    for role, rules in roles.items():
        rule: Rule
        for rule_no, rule in enumerate(rules, 1):
            add(
                "rules",
                role=role,
                rule_no=rule_no,
                name=rule.name or rule.field or f"{role} {rule_no}",
                description=describe(rule),
                test_id=conditions.test([rule], is_screen=role == "screen"),
                exempts_members=rule.members == "exempt" or not selection.retest_members,
                exempts_ipos=isinstance(rule, Screen) and bool(rule.significant_ipos),
                is_at_review=isinstance(rule, Screen) and rule.at_review,
                share=rule.share if isinstance(rule, Requirement) else None,
            )
    for rule_no, name in enumerate(dict.fromkeys(name for _, name in definition.subset_uses()), 1):
        add("rules", role="subset", rule_no=rule_no, name=name, test_id=conditions.subset([name]))


def _add_steps(add: Add, conditions: Conditions, definition: Definition) -> None:
    steps = definition.selection.steps
    for step_no, step in enumerate(steps, 1):
        add(
            "steps",
            step_no=step_no,
            name=step.rank_by,
            field_id=conditions.field(step.rank_by, is_number=True),
            direction=1 if step.order == "ascending" else -1,
            keep_count=step.keep if isinstance(step.keep, int) else None,
            keep_share=None if isinstance(step.keep, int) else step.keep,
            has_max_per=bool(step.max_per),
            has_max_share=bool(step.max_share),
            drops_max_per="drop_max_per" in step.if_short,
            refills="previous_step" in step.if_short,
            keeps_missing=step.if_missing == "last",
            is_last=step_no == len(steps),
            **_buffer_and_cover(conditions, step),
        )
        for field, count in step.max_per.items():
            field_id = conditions.field(field, is_number=False)
            add("step_limits", step_no=step_no, label=f"{count} per {field}", field_id=field_id, max_count=count)
        for name, most in step.max_share.items():
            label = f"{share(most)} of members from {name}"
            add("step_limits", step_no=step_no, label=label, test_id=conditions.subset([name]), max_share=most)


def _buffer_and_cover(conditions: Conditions, step: Step) -> dict[str, Any]:
    row: dict[str, Any] = (
        {"buffer_enter": step.buffer.enter or 0, "buffer_stay": step.buffer.stay} if step.buffer else {}
    )
    if cover := step.cover:
        row |= {
            "cover_share": cover.share,
            "cover_label": cover.field + (f" per {cover.per}" if cover.per else ""),
            "cover_field_id": conditions.field(cover.field, is_number=True),
            "cover_group_id": cover.per and conditions.field(cover.per, is_number=False),
        }
    return row


def _significant_ipo(conditions: Conditions, definition: Definition) -> dict[str, Any]:
    if not (ipo := definition.selection.significant_ipo):
        return {}
    return {
        "ipo_months": ipo.months,
        "ipo_larger_than": ipo.larger_than,
        "ipo_age_field_id": conditions.field("months_listed", is_number=True),
        "ipo_size_field_id": conditions.field("company_market_cap", is_number=True),
    }


def _themes(add: Add, conditions: Conditions, definition: Definition) -> dict[str, Any]:
    if not (themes := definition.selection.themes):
        return {}
    for name, theme in themes.ranked_by.items():
        rank_field_id = theme.rank and conditions.field(theme.rank, is_number=True)
        score_field_id = conditions.field(theme.score, is_number=True)
        add("themes", theme=name, score_field_id=score_field_id, rank_field_id=rank_field_id)
    for class_no, name in enumerate(themes.classes, 1):
        add("rules", role="class", rule_no=class_no, name=name, test_id=conditions.subset([name]))
    return {"theme_target": themes.target, "theme_max": themes.max, "theme_entry_rank": themes.entry_rank}
