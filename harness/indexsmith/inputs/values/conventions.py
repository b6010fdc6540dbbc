"""Settles values that can be read two ways (01/02/2024, 1.234) by what the rest of their file shows, or refuses."""

from collections import defaultdict
from dataclasses import dataclass

from indexsmith.inputs.phrases import shown
from indexsmith.inputs.workspace import Workspace


@dataclass(frozen=True)
class Doubt:
    """A choice between a `usual` and an `other` reading."""

    question: str
    advice: str


DATE_ORDER = Doubt("whether the day or the month comes first", "`date_order: day_first` or `date_order: month_first`")
DECIMAL_MARK = Doubt("whether this is a decimal mark or a thousands separator", "`decimal: point` or `decimal: comma`")


@dataclass(frozen=True)
class Spelt:
    """A column of `_in_cells` whose spellings are listed, with their readings, in the table `_in_<field>_readings`."""

    field: str
    column: str
    group: str = "''"  # SQL that parts the column into groups, each with a convention of its own

    @property
    def readings(self) -> str:
        return f"_in_{self.field}_readings"


def settle(work: Workspace, columns: list[Spelt], doubt: Doubt, *, presumed: str = "false") -> dict[str, str]:
    """SQL for each field's reading. Where nothing shows otherwise, spellings that meet `presumed` are read as usual."""
    unsettled = any(work.rows(f"select 1 from {spelt.readings} where usual <> other limit 1") for spelt in columns)
    takes_other = _votes(work, columns, doubt, presumed) if unsettled else {}
    chosen = {}
    for spelt in columns:
        usual, other = f"{spelt.readings}.usual", f"{spelt.readings}.other"
        chosen[spelt.field] = f"coalesce({usual}, {other})"
        if groups := takes_other.get(spelt.field):
            table = f"_in_{spelt.field}_other"
            work.rows(f"create or replace temp table {table} as select unnest(?) as name", groups)
            is_other = f"cells.file || ' ' || {spelt.group} in (select name from {table})"
            chosen[spelt.field] = f"if({is_other}, coalesce({other}, {usual}), {chosen[spelt.field]})"
    return chosen


def _votes(work: Workspace, columns: list[Spelt], doubt: Doubt, presumed: str) -> dict[str, list[str]]:
    tallies = [
        tally | {"field": spelt.field}
        for spelt in columns
        for tally in work.records(f"""
            select file, {spelt.group} as part,
                bool_or(usual is not null and other is null) as shows_usual,
                bool_or(usual is null and other is not null) as shows_other,
                min(cells.rowid) filter (usual <> other) as place,
                arg_min(spelling, cells.rowid) filter (usual <> other) as example,
                bool_and({presumed}) filter (usual <> other) as is_presumed
            from _in_cells as cells join {spelt.readings} on spelling = {spelt.column}
            group by all order by file, place""")
    ]
    of_file: defaultdict[int, set[str]] = defaultdict(set)
    for tally in tallies:
        tally["shows"] = {way for way in ("usual", "other") if tally[f"shows_{way}"]}
        of_file[tally["file"]] |= tally["shows"]
    takes_other = defaultdict(list)
    for tally in (tally for tally in tallies if tally["place"] is not None):
        shows = tally["shows"] or of_file[tally["file"]]
        # One attribute says little about another: its "1,2" may be a list.
        if tally["is_presumed"] and not tally["shows"] and (tally["part"] or not shows):
            shows = {"usual", "other"} if shows == {"other"} else {"usual"}
        if len(shows) != 1:
            why = "The file has it both ways, which leaves open" if shows else "Nothing in the file shows"
            raise work.error(
                tally["file"],
                tally["place"],
                f"{shown(tally['example'])} is ambiguous. {why} {doubt.question}. Put {doubt.advice} in settings.yml.",
            )
        if shows == {"other"}:
            takes_other[tally["field"]].append(f"{tally['file']} {tally['part']}")
    return takes_other
