"""Holds a database's output tables against the reference calculation."""

from collections import defaultdict
from decimal import Decimal
from math import isclose

from reference.definition import Definition
from reference.hedge import Hedge
from reference.overlays import Exposure
from reference.underlying import Part

# For figures that a definition leaves unrounded: doubles against 60 digits, over some thousand steps.
UNROUNDED = 1e-11


def differences(con, index_id, definition, expected):
    """What differs, in words. Rounded figures must be equal to the last digit."""
    rounding = Definition(definition).rounding
    levels, divisors, shares = defaultdict(dict), defaultdict(dict), defaultdict(lambda: defaultdict(dict))
    for *series, day, level, divisor in _rows(con, "return_type, currency, date, level, divisor", "levels", index_id):
        levels[tuple(series)][day] = level
        if divisor is not None:
            divisors[tuple(series)][day] = divisor
    for *series, day, name, count in _rows(
        con, "return_type, currency, date, security_id, shares", "compositions", index_id
    ):
        shares[tuple(series)][day][name] = count

    found = []
    for series, days in expected.levels.items():
        found += _compare(f"{series} level", levels[series], days, "level" in rounding)
        found += _compare(f"{series} divisor", divisors[series], expected.divisors[series], "divisor" in rounding)
        for position, (day, held) in enumerate(expected.shares[series].items()):
            # The start day shows its shares unrounded.
            if gaps := _compare(
                f"{series} shares on {day}", shares[series][day], held, position and "shares" in rounding
            ):
                found += gaps
                break
    if set(levels) - set(expected.levels):
        found.append(f"unexpected series {set(levels) - set(expected.levels)}")
    found += _compare_targets(con, index_id, expected) + _compare_exposures(con, index_id, expected)
    followed = ["underlying_id", "underlying_return_type", "underlying_currency"]
    found += _compare_by_day(con, index_id, "underlyings", followed, Part, expected.parts)
    found += _compare_by_day(con, index_id, "hedges", ["hedged_currency"], Hedge, expected.hedges)
    errors = [row for row in _rows(con, "severity, date, message", "findings", index_id) if row[0] == "error"]
    if bool(errors) != bool(expected.failure):
        found.append(f"errors {errors[:2]}, but the reference has {expected.failure}")
    if not expected.failure:
        schedule = sorted(_rows(con, "kind, selection_date, fixing_date, effective_date", "schedule", index_id))
        if odd := set(schedule) ^ set(map(tuple, expected.schedule)):
            found.append(f"schedule: {[(event in schedule, event) for event in sorted(odd, key=lambda e: e[3])[:2]]}")
    return [f"{index_id}: {difference}" for difference in found]


def _rows(con, columns, table, index_id):
    return con.execute(f"select {columns} from index_{table} where index_id = ?", [index_id]).fetchall()


def _compare(what, ours, theirs, is_rounded):
    for key in sorted(ours.keys() | theirs.keys()):
        if key not in ours or key not in theirs or not _same(ours[key], theirs[key], is_rounded):
            return [f"{what}, {key}: ours {ours.get(key)}, the reference {theirs.get(key)}"]
    return []


def _same(ours, theirs, is_rounded):
    if ours is None or theirs is None:
        return ours is theirs
    return Decimal(str(ours)) == theirs if is_rounded else isclose(ours, theirs, rel_tol=UNROUNDED, abs_tol=1e-12)


def _compare_targets(con, index_id, expected):
    targets = defaultdict(dict)
    for *days, name, weight in _rows(
        con, "selection_date, effective_date, security_id, target_weight", "selections", index_id
    ):
        if weight is not None:
            targets[tuple(days)][name] = weight
    shown = {selection_date for selection_date, _ in targets}
    for days, weights in sorted(expected.targets.items()):
        # One selection day shows one selection, and an index that fails shows none from its first bad day on.
        if days not in targets and (days[0] in shown or expected.failure):
            continue
        if gaps := _compare(f"targets of {days[0]}", targets[days], weights, False):
            return gaps
    return []


def _compare_exposures(con, index_id, expected):
    theirs = {(*series, day): row for series, days in expected.exposures.items() for day, row in days.items()}
    return _compare_view(con, index_id, "exposures", [], Exposure, theirs)


def _compare_by_day(con, index_id, view, keys, row_type, table):
    theirs = {
        (*series, day, *(key if isinstance(key, tuple) else [key])): row
        for series, days in table.items()
        for day, rows in days.items()
        for key, row in rows.items()
    }
    return _compare_view(con, index_id, view, keys, row_type, theirs)


def _compare_view(con, index_id, view, keys, row_type, theirs):
    """The fields of `row_type` are named after the view's columns."""
    keys = ["return_type", "currency", "date", *keys]
    rows = _rows(con, ", ".join([*keys, *row_type._fields]), view, index_id)
    ours = {row[: len(keys)]: row[len(keys) :] for row in rows}
    if len(ours) != len(rows):
        return [f"{view}: a key is repeated"]
    for key in sorted(ours.keys() | theirs.keys(), key=lambda key: key[:3]):
        if key not in ours or key not in theirs:
            return [f"{view}, {key}: ours {ours.get(key)}, the reference {theirs.get(key)}"]
        for column, one, other in zip(row_type._fields, ours[key], theirs[key], strict=True):
            if not (_same(one, other, False) if isinstance(other, Decimal) else one == other):
                return [f"{view}, {column} of {key}: ours {one}, the reference {other}"]
    return []
