"""Finds the index, series, security and day that a user names, or says what comes nearest."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from types import SimpleNamespace
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from indexsmith.engine.database import has_table
from indexsmith.errors import IndexsmithError, nearest

# DuckDB pushes parameters down into a view's tables as it does constants. It does not do so for a join.
OF_SERIES = "index_id = $index_id and return_type = $return_type and currency = $currency"
# Each security's latest row. Format 1 has only one, and no valid_from.
SECURITIES = """(
    from (from input.securities union all by name select null::date as valid_from where false)
    qualify row_number() over (partition by security_id order by valid_from desc nulls last) = 1
) as securities"""


@dataclass(frozen=True)
class Index:
    """A row of index_status."""

    id: str
    name: str | None
    status: str
    last_date: date | None
    is_simulated: bool
    lead_return_type: str
    lead_currency: str
    level_places: int | None


class Series(NamedTuple):
    index_id: str
    return_type: str
    currency: str

    def __str__(self) -> str:
        return f"{self.return_type} {self.currency}"

    def matches(self, return_type: str | None, currency: str | None) -> bool:
        """Whether it fits what is given, in any letter case."""
        pairs = ((return_type, self.return_type), (currency, self.currency))
        return all(given is None or given.upper() == own.upper() for given, own in pairs)


def fetch(con: DuckDBPyConnection, sql: str, **parameters: object) -> list[SimpleNamespace]:
    """Rows whose columns are attributes."""
    rows = con.execute(sql, parameters).fetchall()
    names = [column[0] for column in con.description]
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in rows]


def marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))


def parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise IndexsmithError(f"'{text}' is not a date; write it like 2024-12-31") from None


def find_indices(con: DuckDBPyConnection, ids: Sequence[str]) -> list[Index]:
    """The indices named, or all if none is."""
    rows = con.execute("""
        select index_id, name, status, last_date, is_simulated, lead_return_type, lead_currency, level_places
        from index_status order by index_id
    """).fetchall()
    known = {row[0]: Index(*row) for row in rows}
    for index_id in ids:
        if index_id not in known:
            raise IndexsmithError(f"the database has no index '{index_id}'{nearest(index_id, list(known))}")
    return [known[index_id] for index_id in dict.fromkeys(ids or known)]


def find_series(con: DuckDBPyConnection, index: Index, return_type: str | None, currency: str | None) -> list[Series]:
    """The series that fit, the one most like the lead series first."""
    rows = con.execute(
        """
        select distinct index_id, return_type, currency from index_levels where index_id = ?
        order by return_type != ?, currency != ?, return_type, currency
        """,
        [index.id, index.lead_return_type, index.lead_currency],
    ).fetchall()
    if not rows:
        raise IndexsmithError(never_published(index))
    own = [Series(*row) for row in rows]
    fitting = [series for series in own if series.matches(return_type, currency)]
    if not fitting:
        wanted = " ".join(filter(None, (return_type, currency)))
        raise IndexsmithError(f"{index.id} has no series {wanted}; it has {', '.join(map(str, own))}")
    return fitting


def find_security(con: DuckDBPyConnection, security_id: str, or_else: Sequence[str] = ()) -> str | None:
    """Its name, if it has one. `or_else` are other ids that the user may have meant."""
    names: dict[str, str | None] = dict(con.execute(f"select security_id, name from {SECURITIES}").fetchall())
    if security_id not in names:
        offer = nearest(security_id, [*names, *dict.fromkeys(or_else)])
        raise IndexsmithError(f"the database has no security '{security_id}'{offer}")
    return names[security_id]


def id_on(con: DuckDBPyConnection, security_id: str, day: date, other_day: date) -> str:
    """The id on `other_day` of the security that has this one on `day`."""
    if not has_table(con, "identities", "index_ledger"):
        return security_id
    found = con.execute(
        """
        select other.given_id
        from index_ledger.identities as own
        inner join index_ledger.identities as other using (security_id)
        where own.given_id = ? and ? between own.valid_from and own.valid_to
            and ? between other.named_from and other.named_to
            and own.superseded_in is null and other.superseded_in is null
        """,
        [security_id, day, other_day],
    ).fetchall()
    return str(found[0][0]) if found else security_id


def with_level_on(con: DuckDBPyConnection, day: date) -> set[str]:
    rows = con.execute("select distinct index_id from index_levels where date = ?", [day]).fetchall()
    return {index_id for (index_id,) in rows}


def last_level_days(con: DuckDBPyConnection, indices: Sequence[Index]) -> dict[str, date]:
    """The last day with a level, of each index that has one."""
    last_dates = {index.id: index.last_date for index in indices if index.last_date}
    if not last_dates:
        return {}
    days = sorted(set(last_dates.values()))
    found = set(con.execute(f"select index_id, date from index_levels where date in ({marks(days)})", days).fetchall())
    last_days = {index_id: day for index_id, day in last_dates.items() if (index_id, day) in found}
    # Only an index whose last calculated day was disrupted needs a search of its history.
    if disrupted := [index_id for index_id in last_dates if index_id not in last_days]:
        query = f"select index_id, max(date) from index_levels where index_id in ({marks(disrupted)}) group by all"
        last_days.update(con.execute(query, disrupted).fetchall())
    return last_days


def never_published(index: Index) -> str:
    return f"{index.id} has no published level; index_findings says why"


def no_level(con: DuckDBPyConnection, indices: Sequence[Index], day: date) -> IndexsmithError:
    """The error for a day on which none of the indices has a level."""
    ids = [index.id for index in indices]
    [around] = con.execute(
        f"""
        select max(date) filter (where date < ?), min(date) filter (where date > ?)
        from index_levels where index_id in ({marks(ids)})
        """,
        [day, day, *ids],
    ).fetchall()
    days = [str(other) for other in around if other]
    if not days:
        return IndexsmithError(never_published(indices[0]))
    subject = f"{ids[0]} has no level" if len(ids) == 1 else "no index has a level"
    offer = "days with one are" if len(days) > 1 else "day with one is"
    stop = stop_notice(con, indices[0]) if len(indices) == 1 and not around[1] else None
    return IndexsmithError(
        f"{subject} on {day}; the nearest {offer} {' and '.join(days)}" + (f". {stop}" if stop else "")
    )


def stop_notice(con: DuckDBPyConnection, index: Index) -> str | None:
    """Why the index goes no further, if it is held or has failed."""
    query = "select message from index_findings where index_id = ? and severity = 'error'"
    errors = con.execute(f"{query} order by rule != 'restatement', message", [index.id]).fetchall()
    if index.status not in ("held", "failed") or not errors:
        return None
    return f"{index.id} {'is held' if index.status == 'held' else 'is stopped'} at {index.last_date}: {errors[0][0]}"
