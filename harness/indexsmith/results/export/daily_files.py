"""Which rows go into each daily file, and for which day of each index."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from indexsmith.common.counting import listed
from indexsmith.engine.damage import is_damage
from indexsmith.engine.database import has_table
from indexsmith.errors import IndexsmithError
from indexsmith.results.export.formats import WRITERS, has_headings
from indexsmith.results.lookup import (
    SECURITIES,
    Index,
    find_indices,
    last_level_days,
    marks,
    never_published,
    no_level,
    with_level_on,
)
from indexsmith.results.underlyings import without_securities
from indexsmith.results.wording import SIMULATED, Block, Table


@dataclass(frozen=True)
class DailyFile:
    name: str
    view: str
    order: str
    day_column: str = "date"
    has_securities: bool = True


_SERIES = "index_id, return_type, currency"
FILES = (
    DailyFile("levels", "index_levels", _SERIES, has_securities=False),
    DailyFile("closing_composition", "index_compositions", f"{_SERIES}, security_id"),
    DailyFile("opening_composition", "index_opening_compositions", f"{_SERIES}, security_id", "previous_date"),
    DailyFile("pro_forma_composition", "index_pro_forma_compositions", f"{_SERIES}, effective_date, security_id"),
    DailyFile("coming_actions", "index_coming_actions", "index_id, ex_date, security_id, type, amount"),
)
# Written only when they have rows, since most indices have none.
OVERLAY_FILES = (
    DailyFile(
        "underlyings",
        "index_underlyings",
        f"{_SERIES}, underlying_id, underlying_return_type, underlying_currency",
        has_securities=False,
    ),
    DailyFile("exposures", "index_exposures", _SERIES, has_securities=False),
    DailyFile("hedges", "index_hedges", f"{_SERIES}, hedged_currency", has_securities=False),
)
# These tell an earlier export's file from a user's own of the same name.
_OUR_HEADINGS = ("index_id", "index_name", "return_type", "is_simulated")


def export(con: DuckDBPyConnection, folder: Path, day: date | None, suffix: str, ids: Sequence[str]) -> list[Block]:
    """Writes the files and says what is in them. Their names are fixed, so no id ever becomes a path."""
    indices = find_indices(con, ids)
    days = _days(con, indices, day, are_named=bool(ids))
    counts = {file.name: _gather(con, file, days) for file in FILES}
    for file in OVERLAY_FILES:
        if has_table(con, file.view) and (count := _gather(con, file, days)):
            counts[file.name] = count
    _write(con, folder, suffix, list(counts), {index.id: index.level_places for index in indices})
    first, last = min(days.values()), max(days.values())
    when = first if first == last else f"their last days, from {first} to {last}"
    subject = listed(list(days)) if len(days) == 1 else f"{len(days):,} indices"
    blocks: list[Block] = [
        f"Wrote the files of {subject} for {when}, to {folder}:",
        Table(["File", "Rows"], [(f"{name}.{suffix}", f"{count:,}") for name, count in counts.items()], ["Rows"]),
    ]
    if left_out := [index.id for index in indices if index.id not in days]:
        blocks.append(f"Left out, with no level{f' on {day}' if day else ''}: {listed(left_out)}.")
    behind = [
        f"{index.id} ({index.status}, {days[index.id]})"
        for index in indices
        if day is None and index.id in days and index.status in ("failed", "held")
    ]
    if behind:
        blocks.append(f"Warning: at their last good day: {listed(behind)}. index_findings says why.")
    opened = {index_id for (index_id,) in con.execute("select distinct index_id from opening_composition").fetchall()}
    opened |= {index.id for index in indices if index.status == "ended"} | without_securities(con)
    if unopened := [index_id for index_id in days if index_id not in opened]:
        blocks.append(
            f"Warning: no opening composition, since the next day failed or is not calculated: {listed(unopened)}."
        )
    if any(index.is_simulated for index in indices if index.id in days):
        blocks.append(SIMULATED)
    return blocks


def _days(con: DuckDBPyConnection, indices: list[Index], day: date | None, are_named: bool) -> dict[str, date]:
    """Each index's day. One that has no level then is left out, unless the user named it."""
    if day is None:
        days = last_level_days(con, indices)
    else:
        published = with_level_on(con, day)
        days = {index.id: day for index in indices if index.id in published}
    lacking = [index for index in indices if index.id not in days]
    if lacking and (are_named or not days):
        if day is None:
            raise IndexsmithError(never_published(lacking[0]))
        raise no_level(con, lacking[:1] if are_named else lacking, day)
    return days


def _gather(con: DuckDBPyConnection, file: DailyFile, days: dict[str, date]) -> int:
    """Fills a temporary table with the file's name. Returns its number of rows."""
    ids_by_day = defaultdict(list)
    for index_id, day in days.items():
        ids_by_day[day].append(index_id)
    con.execute(f"create or replace temp table gathered as from {file.view} limit 0")
    # A query for each day, because a view's tables are filtered by constants and not by a join.
    for day, ids in ids_by_day.items():
        query = f"from {file.view} where {file.day_column} = ? and index_id in ({marks(ids)})"
        con.execute(f"insert into gathered {query}", [day, *ids])
    key, name, names = (
        ("security_id", "securities.name as security_name", f"left join {SECURITIES} using (security_id)")
        if file.has_securities
        else ("index_id", "index_status.name as index_name", "")
    )
    shown = con.table("gathered").columns
    columns = [f'gathered."{column}"' for column in shown if column not in ("name", "country")]
    columns.insert(columns.index(f'gathered."{key}"') + 1, name)
    columns += ["index_status.is_simulated", *(["gathered.country"] if "country" in shown else [])]
    [(count,)] = con.execute(f"""
        create or replace temp table {file.name} as
        select {", ".join(columns)}
        from gathered inner join index_status using (index_id) {names}
        order by {file.order}
    """).fetchall()
    return int(count)


def _write(
    con: DuckDBPyConnection, folder: Path, suffix: str, names: list[str], level_places: dict[str, int | None]
) -> None:
    """No file takes its place until all are complete, so a failure leaves the earlier set as it was."""
    targets = {name: folder / f"{name}.{suffix}" for name in names}
    unwritten = [folder / f"{file.name}.{suffix}" for file in OVERLAY_FILES if file.name not in names]
    if folder.exists() and not folder.is_dir():
        raise IndexsmithError(f"{folder} is a file; name a folder for the daily files")
    for target in targets.values():
        if target.is_dir():
            raise IndexsmithError(f"{target} is a folder, so the file of that name cannot be written")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".export-", dir=folder.resolve()) as scratch:
            for table, target in targets.items():
                WRITERS[suffix](con, table, Path(scratch, target.name), level_places)
                with Path(scratch, target.name).open("rb+") as stream:
                    os.fsync(stream.fileno())
            for path in unwritten:
                if path.is_file() and has_headings(path, _OUR_HEADINGS):
                    path.unlink()
            for target in targets.values():
                Path(scratch, target.name).replace(target)
    except (OSError, duckdb.IOException) as error:
        if is_damage(error):
            raise
        cause = getattr(error, "strerror", None) or error
        raise IndexsmithError(f"{folder}: the files could not be written: {cause}") from None
