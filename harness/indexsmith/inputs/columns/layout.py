"""Where a file keeps each field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

# A column's position, a constant, or nothing.
Source = int | str | None


@dataclass(frozen=True)
class Layout:
    """Files of equal layout are read in one go."""

    start: int  # the first row of data, from 0
    width: int  # up to the last column that has a heading
    sources: tuple[tuple[str, tuple[Source, ...]], ...]  # for each field, its source in each series
    is_wide: bool = False
    percent_columns: frozenset[int] = frozenset()  # those whose heading has a % sign
    currencies: tuple[tuple[str, str], ...] = ()  # the fields whose heading names a currency, each with its sign
    named_field: str | None = None  # the field that has one value, `name`, for the whole file
    name: str | None = field(default=None, compare=False)
    is_from_yahoo: bool = False  # by its headings, which other vendors use too
    has_adjusted_close: bool = False
    lacks_units: bool = False  # of FX rates, for which neither the file nor the settings give any
    unused: tuple[tuple[int, str], ...] = ()  # in long form, the columns that no field takes, with their headings
    notes: tuple[str, ...] = ()  # choices that the user should know of

    @property
    def series(self) -> int:
        """How many rows each row of the file gives."""
        return len(self.sources[0][1])

    def has(self, name: str) -> bool:
        return name == self.named_field or any(name == given for given, _ in self.sources)


def by_field(series: Sequence[Mapping[str, Source]]) -> tuple[tuple[str, tuple[Source, ...]], ...]:
    names = dict.fromkeys(name for one in series for name in one)
    return tuple((name, tuple(one.get(name) for one in series)) for name in names)
