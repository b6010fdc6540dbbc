"""The reviews, instructions, corporate actions, adjustments and findings that concern one security."""

from collections.abc import Iterator
from datetime import date
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.events import CLOSE, Event, share_change
from indexsmith.results.lookup import OF_SERIES, SECURITIES, Series, fetch
from indexsmith.results.wording import action_terms, percent

_REVIEWS = f"""
    from index_reviews
    where {OF_SERIES} and security_id = $security_id and review_date between $since and $day
"""
_ADJUSTMENTS = f"""
    from index_adjustments
    where {OF_SERIES} and security_id = $security_id and date between $since and $day
        and cause not in ('annual_fee', 'rounding')
"""
_INSTRUCTIONS = """
    from input.instructions
    where index_id = $index_id and $security_id in (security_id, other_security_id)
        and date <= $day and coalesce(effective_date, date) >= $since
"""
_FINDINGS = """
    select distinct date, severity, message
    from index_findings
    where coalesce(index_id = $index_id, true) and security_id = $security_id
        and coalesce(date between $since and $day, true)
"""
# As far ahead as index_coming_actions looks, which has members only.
_ACTIONS = f"""
    select actions.* replace (
        coalesce(actions.currency, if(type = 'spin_off', null, securities.currency)) as currency
    )
    from input.corporate_actions as actions
    inner join {SECURITIES} using (security_id)
    where $security_id in (security_id, other_security_id) and ex_date between $since and cast($day as date) + 31
"""


def history(con: DuckDBPyConnection, series: Series, security_id: str, since: date, day: date) -> list[Event]:
    return sorted(_events(con, series, security_id, since, day))


def _events(con: DuckDBPyConnection, series: Series, security_id: str, since: date, day: date) -> Iterator[Event]:
    keys = {"security_id": security_id, "since": since, "day": day}
    for row in fetch(con, _REVIEWS, **series._asdict(), **keys):
        yield Event(row.review_date, CLOSE, f"review at a weight of {percent(row.live_weight, 4)}: {_verdict(row)}")
    for row in fetch(con, _ADJUSTMENTS, **series._asdict(), **keys):
        yield Event(row.date, row.sequence, f"{row.cause}: {share_change(row)}")
    for row in fetch(con, _INSTRUCTIONS, index_id=series.index_id, **keys):
        yield Event(row.date, CLOSE, f"instruction: {_instruction(row)}")
    for row in fetch(con, _FINDINGS, index_id=series.index_id, **keys):
        yield Event(row.date or day, CLOSE, f"{row.severity}: {row.message}")
    for row in fetch(con, _ACTIONS, **keys):
        yield Event(row.ex_date, 0, f"ex-date of {row.security_id}: {action_terms(row)}")


def _verdict(review: SimpleNamespace) -> str:
    if not review.is_active:
        return "no change"
    if review.removal:
        return f"removed after the close of {review.effective_date}; it {review.removal}"
    bound = f", bound by {review.bound_by}" if review.bound_by else ""
    return f"{percent(review.target_weight, 4)} after the close of {review.effective_date}{bound}"


def _instruction(row: SimpleNamespace) -> str:
    words = [
        f"{row.action} {row.security_id}",
        row.weight is not None and f"at {percent(row.weight, 4)}",
        row.other_security_id and f"with {row.other_security_id}",
        row.effective_date and f"after the close of {row.effective_date}",
    ]
    return " ".join(word for word in words if word)
