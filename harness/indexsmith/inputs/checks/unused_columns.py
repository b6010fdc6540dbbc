"""Refuses an unused column that may change what the rows mean. Its values tell, whatever its heading."""

import re
from functools import cached_property

from indexsmith.errors import InputError
from indexsmith.inputs.columns.known_names import best_heading, simplify
from indexsmith.inputs.phrases import setting, shown
from indexsmith.inputs.tables import FX_RATES, MEMBERS, PRICES, RATES, Table
from indexsmith.inputs.values.currencies import SPELT_UNITS
from indexsmith.inputs.values.dates import read_date
from indexsmith.inputs.values.tidy_text import is_missing, trimmed
from indexsmith.inputs.workspace import Origin, Workspace

# What makes a series, and what a day of it holds.
SERIES = {FX_RATES: ("base, quote, source", "rate"), RATES: ("rate_id", "rate"), MEMBERS: ("index_id", "security_id")}

_UNITS = rf"\D*({SPELT_UNITS}\D*)?"
_MANY = r"\D*1(0|\W000).*"
_OTHER_SCALE = r".*\b(bps?|basis ?(points?|punkte?)|pips|decimal|fraction|indirect|inverse|inverted)\b.*"
_TENOR = r"(.*[ _])?(\d+[ -]?([wmyj]|(wk|week|mo|mes|yr|year|jahr)\w*)|\d\d+[ -]?d(ays?)?|forward|fwd)([ _].*)?"
_DELETION = r"remov\w+|delet\w+|drop(ped)?|exit(ed)?|exclu[ds]\w+|out|left|inactive|abgang|gelöscht"
_ADDITION = r"\+1?|add(ed|itions?)?|join\w*|new|in|inclu[ds]\w+|enter\w*|entry|zugang|aufnahme|neu"
_NO, _YES = r"0|n|no|f|false|nein|falsch", r"1|y|yes|t|true|j|ja|wahr"
_SCALE_HEADING = r".*(mult|multiplier|scale|exponent|factor|faktor)"
_SERIES_HEADING = r"(tenor|maturity|term|laufzeit|series|ratetype|index|fund|portfolio)(name|code|id|key)?"


def refuse_telling_columns(work: Workspace, table: Table, origin: Origin) -> None:
    """Call it while `_in_cells` still holds the batch of files that begins with `origin`."""
    for position, heading in origin.layout.unused if table in SERIES else ():
        if best_heading([heading], PRICES, "volume"):
            continue
        column = _Column(work, table, position, heading)
        if table is FX_RATES and column.is_rate_times_units():  # so the rate that was read is for one unit already
            work.rows("update _in_fx_rates set units = 1 where file in (select file from _in_unused)")
            return
        cause, field = column.doubt() or (None, None)
        if cause and origin.options.columns.get(field or "", heading):  # null there leaves the field out on purpose
            use = setting(table.name, f"columns: {{{field}: {heading!r}}}") if field else "a `query` in settings.yml"
            raise InputError(
                f"{origin.path}: the column {shown(heading)} is not used, but it seems to {cause}. "
                f"To use it, put {use}. If it changes nothing, put {setting(table.name, f'ignore: [{heading!r}]')}."
            )


class _Column:
    def __init__(self, work: Workspace, table: Table, position: int, heading: str) -> None:
        self.work, self.table, self.heading = work, table, simplify(heading)
        self.series, self.value = SERIES[table]
        cell = f"cells.unused_{position}"
        work.rows(f"""
            create or replace temp table _in_unused as
            select given.*, text, trim({cell}) as written
            from {table.staged} as given
            join _in_cells as cells on given.file = cells.file and given.place = cells.rowid
            left join (
                select spelling, lower({trimmed("spelling")}) as text
                from (select distinct {cell} as spelling from _in_cells as cells) where not {is_missing("spelling")}
            ) on spelling = {cell}
            where given.{self.value} is not null and given.date is not null""")

    def doubt(self) -> tuple[str, str | None] | None:
        """What the column seems to do, and the field that could read it."""
        if self.table is MEMBERS:
            if self._gives_end_dates():
                return "give the day on which each member leaves", "end_date"
            if self._marks_leavers():
                return "say that some rows are not members", None
            if self._lists_only_joiners():
                return "show that a date has only the members that join, and not the whole list", None
        elif self._any(_OTHER_SCALE) or (re.fullmatch(_SCALE_HEADING, self.heading) and not self._all("[01]")):
            return "give the rates another scale or direction", None
        if self.table is FX_RATES:
            if self._any(_MANY) and self._all(_UNITS) and not self._holds("max(units) > 1"):
                return "give the number of units that a rate is for", "units"
            if self._any(_TENOR) and self._holds("count(source) = 0"):
                return "give the tenor of a forward rate", "source"
        if self._parts_series():
            return "tell several series apart", "source" if self.table is FX_RATES else self.series
        return None

    def is_rate_times_units(self) -> bool:
        quotient = "try_cast(replace(text, ',', '.') as double) / rate / units"
        return self._holds(f"bool_and(abs({quotient} - 1) < 1e-3) filter (units > 1)")

    @cached_property
    def _texts(self) -> list[str]:
        return [text for (text,) in self.work.rows("select distinct text from _in_unused where text is not null")]

    def _any(self, pattern: str) -> bool:
        return any(map(re.compile(pattern).fullmatch, self._texts))

    def _all(self, pattern: str) -> bool:
        return all(map(re.compile(pattern).fullmatch, self._texts))

    def _holds(self, condition: str, per: str = "()") -> bool:
        """Whether any group of rows meets the condition."""
        return bool(self.work.rows(f"select 1 from _in_unused group by {per} having {condition} limit 1"))

    def _marks_leavers(self) -> bool:
        if re.fullmatch(f"(is|was)?({_DELETION})(flag)?", self.heading):
            return self._any(rf"{_YES}|[x*✓]|{_DELETION}")
        is_signed = self._all(r"[-+−]?1|[+−]") and not self._all("1")
        if is_signed and self._holds("bool_or(regexp_full_match(written, '[-–−]1?'))"):
            return True
        return self._any(_DELETION) or (self._any(_NO) and self._all(f"{_NO}|{_YES}"))

    def _lists_only_joiners(self) -> bool:
        """Every row of a date is marked as added, and the list before it, stored or not, has none of them."""
        is_flag = re.fullmatch(f"(is)?({_ADDITION})", self.heading)
        added = rf"{_ADDITION}|{_YES}|x" if is_flag else _ADDITION
        if not self._any(added):
            return False
        known = "select index_id, date, security_id from _in_members"
        if self.work.rows("from duckdb_tables() where schema_name = 'input' and table_name = 'members'"):
            known += " union select index_id, date, security_id from input.members"
        lists = f"select index_id, date, list(security_id) as ids from ({known}) group by all"
        joiners = """
            select index_id, date, list(security_id) as ids from _in_unused
            group by all having bool_and(regexp_full_match(coalesce(text, ''), ?))"""
        return bool(
            self.work.rows(
                f"""select 1 from ({joiners}) as joiners asof join ({lists}) as earlier
                    on joiners.index_id = earlier.index_id and joiners.date > earlier.date
                where not list_has_any(joiners.ids, earlier.ids)""",
                added,
            )
        )

    def _gives_end_dates(self) -> bool:
        """No date is before its row's, and they differ within a list, or no security is on two lists."""
        pairs = self.work.rows("select text, min(date) from _in_unused where text is not null group by text")
        dated = [(days, start) for text, start in pairs if (days := [day.date() for day in read_date(text) if day])]
        words = len(pairs) - len(dated)  # one, such as "current", may stand for no end
        if words > min(len(dated), 1) or any(max(days) < start for days, start in dated):
            return False
        if dated and self._holds("count(distinct coalesce(text, '')) > 1", "index_id, date"):
            return True
        return self._holds("count(distinct date) > 1 and count(distinct security_id) = count(*)", "index_id")

    def _parts_series(self) -> bool:
        if self._any(r"-?\d*[.,]\d+(e0)?%?"):  # a measurement, such as a bid or a weight, is no label
            return False
        varies = "count(distinct text) > 1"
        if re.fullmatch(_SERIES_HEADING, self.heading) or (self.table is RATES and self._any(_TENOR)):
            return self._holds(varies, self.series)
        if self.table is MEMBERS:
            return self._holds(f"{varies} and count(cancelled) = 0", "index_id, date, security_id")
        if self._holds("count(cancelled) = 0") and self._holds(
            f"{varies} and min(rate) < max(rate)", f"{self.series}, date"
        ):
            return True
        # Labels that take turns from day to day, and explain nearly all of the rate's movement.
        return bool(
            self.work.rows(f"""
                select 1 from (
                    select *, rate - avg(rate) over (partition by {self.series}, text) as residual,
                        text <> lag(text) over (partition by {self.series} order by date) as is_switch
                    from _in_unused where text is not null
                ) group by {self.series}
                having count_if(is_switch) > count(*) / 2 and count(*) >= 2 * count(distinct text)
                    and var_pop(residual) < 0.01 * var_pop(rate)""")
        )
