"""The whole answer of `reconcile`: pairs the file's series with ours, and describes each pair."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import listed
from indexsmith.errors import InputError, nearest
from indexsmith.inputs.snapshots import Level, read_levels
from indexsmith.results.lookup import Index, find_indices, find_series
from indexsmith.results.reconcile.comparison import LARGEST_LEVEL, Tolerance, compare
from indexsmith.results.reconcile.gaps import describe
from indexsmith.results.wording import SIMULATED, Block, title

Hint = tuple[str | None, str | None]  # the return type and currency, where the file gives them


def reconcile(
    con: DuckDBPyConnection,
    index_id: str,
    file: Path,
    tolerance: Tolerance,
    return_type: str | None = None,
    currency: str | None = None,
) -> tuple[list[Block], bool]:
    """What to show, and whether the two sides agree."""
    [index] = find_indices(con, [index_id])
    ours = find_series(con, index, return_type, currency)
    rows, blocks = _rows_of(index, file, read_levels(con, file))
    verdicts, unpaired = [], []
    for hint, levels in _by_series(file, rows).items():
        comparisons = [compare(con, index, series, levels, tolerance) for series in ours if series.matches(*hint)]
        if not comparisons:
            unpaired.append(" ".join(filter(None, hint)))
            continue
        closest = min(comparisons, key=lambda comparison: (not comparison.agrees, comparison.distance))
        blocks.append(f"{title(index, closest.series)}, against {file}")
        if len(comparisons) > 1:
            blocks.append(
                f"The file does not say which series it has. Of {listed([each.series for each in comparisons])}, "
                f"{closest.series} is the closest; --return-type and --currency choose another."
            )
        blocks += [*describe(con, closest, tolerance), ""]
        verdicts.append(closest.agrees)
    if not verdicts:
        raise InputError(f"{file}: it has {listed(unpaired)}, and nothing to compare with {listed(ours)} of {index.id}")
    if unpaired:
        blocks.append(f"Also in the file, and not compared: {listed(unpaired)}.")
    if index.is_simulated:
        blocks.append(SIMULATED)
    return [*blocks, "The levels agree." if all(verdicts) else "The levels do not agree."], all(verdicts)


def _rows_of(index: Index, file: Path, rows: list[Level]) -> tuple[list[Level], list[Block]]:
    """The rows about this index, and a note if the file calls it something else."""
    ids = sorted({row[4] for row in rows if row[4] is not None})
    own = [key for key in ids if key == index.id] or [key for key in ids if key.lower() == index.id.lower()]
    if own:
        return [row for row in rows if row[4] == own[0]], []
    if len(ids) > 1:
        raise InputError(f"{file}: it has several indices, and none is '{index.id}'{nearest(index.id, ids)}")
    return rows, [f"The file's only index, '{key}', is taken to be {index.id}." for key in ids]


def _by_series(file: Path, rows: list[Level]) -> dict[Hint, dict[date, Decimal]]:
    series: dict[Hint, dict[date, Decimal]] = defaultdict(dict)
    for day, level, return_type, currency, _ in rows:
        if abs(level) >= LARGEST_LEVEL:
            raise InputError(f"{file}: {level} on {day} is too large to be a level")
        if series[return_type, currency].setdefault(day, level) != level:
            raise InputError(f"{file}: there are two different levels on {day}")
    return series
