"""One of our series beside one of the file's, day by day."""

import json
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from statistics import median
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.errors import IndexsmithError
from indexsmith.results.lookup import OF_SERIES, Index, Series, fetch

# The last digits of an unrounded level depend on the order of the arithmetic, so they are not compared.
_UNROUNDED_PLACES = 8
LARGEST_LEVEL = Decimal("1e16")


@dataclass(frozen=True)
class Tolerance:
    amount: Decimal
    is_percent: bool

    @classmethod
    def parse(cls, text: str) -> "Tolerance":
        try:
            amount = Decimal(text.strip().removesuffix("%"))
            is_valid = 0 <= amount < LARGEST_LEVEL
        except InvalidOperation:
            is_valid = False
        if not is_valid:
            raise IndexsmithError(f"'{text}' is not a tolerance; give index points like 0.01, or a share like 0.05%")
        return cls(amount, text.strip().endswith("%"))

    def __str__(self) -> str:
        return f"{self.amount:f}{'%' if self.is_percent else ' points'}"


@dataclass(frozen=True)
class Comparison:
    series: Series
    places: int
    days: list[SimpleNamespace]
    """Every day that either side has, in order."""

    @property
    def shared(self) -> list[SimpleNamespace]:
        return [day for day in self.days if day.gap is not None]

    @property
    def differing(self) -> list[SimpleNamespace]:
        return [day for day in self.days if day.differs]

    @property
    def lacking(self) -> list[date]:
        """The file's days, within our history, on which we published nothing."""
        return [day.date for day in self.days if day.ours is None and day.is_within_ours]

    @property
    def agrees(self) -> bool:
        return bool(self.shared) and not self.differing and not self.lacking

    @property
    def distance(self) -> float:
        return median([abs(float(day.gap)) for day in self.shared] or [float("inf")])


def compare(
    con: DuckDBPyConnection, index: Index, series: Series, levels: dict[date, Decimal], tolerance: Tolerance
) -> Comparison:
    # Spreadsheets drop trailing zeros, so the file's precision is that of its longest figure.
    their_places = max(len(f"{level:f}".partition(".")[2]) for level in levels.values())
    places = min(their_places, _UNROUNDED_PLACES if index.level_places is None else index.level_places)
    days = fetch(
        con,
        f"""
        with file as (
            select unnest(from_json($levels, '[{{"date": "date", "level": "varchar"}}]'), recursive := true)
        ),
        days as (
            select
                date,
                own.level as our_level,
                cast(file.level as decimal(30, 14)) as their_level,
                round(our_level, {places}) as ours,
                round(their_level, {places}) as theirs,
                -- The finer figure was itself rounded, so at an exact half it agrees with either neighbour.
                if(2 * abs(our_level - their_level) <= cast($unit as decimal(30, 14)), 0, ours - theirs) as gap,
                gap / nullif(theirs, 0) as relative_gap
            from (select date, level from index_levels where {OF_SERIES}) as own
            full join file using (date)
        )
        select
            date, ours, theirs, gap, relative_gap,
            if($is_percent, round(100 * abs(relative_gap), 12) > $tolerance or (theirs = 0 and gap != 0),
                abs(gap) > $tolerance) as differs,
            lag(date) over shared as previous_date,
            -- A gap in points grows with the level. One in percent moves only when the two sides' returns differ.
            relative_gap - lag(relative_gap) over shared as gap_change,
            -- Rounding alone moves a gap by up to two units of the last place.
            abs(gap_change * theirs) > 2 * cast($unit as double) as is_step,
            date between min(if(ours is null, null, date)) over () and max(if(ours is null, null, date)) over ()
                as is_within_ours,
            date between min(if(theirs is null, null, date)) over () and max(if(theirs is null, null, date)) over ()
                as is_within_theirs
        from days
        window shared as (partition by gap is null order by date)
        order by date
        """,
        **series._asdict(),
        levels=json.dumps([{"date": str(day), "level": f"{level:f}"} for day, level in levels.items()]),
        unit=f"{Decimal(1).scaleb(-places):f}",
        is_percent=tolerance.is_percent,
        tolerance=Decimal(f"{tolerance.amount:.12f}"),
    )
    return Comparison(series, places, days)
