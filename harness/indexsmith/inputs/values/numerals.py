"""SQL that reads a number both ways, with a decimal point and with a decimal comma."""

from indexsmith.inputs.tables import Kind
from indexsmith.inputs.values.currencies import all_codes
from indexsmith.inputs.values.tidy_text import trimmed

_POWERS = {"k": 3, "tsd": 3, "m": 6, "mn": 6, "mio": 6, "b": 9, "bn": 9, "mrd": 9}
_SUFFIXES = {
    Kind.COUNT: _POWERS,
    Kind.FRACTION: {"%": -2},
    Kind.RATIO: {"%": -2},
    Kind.PERCENT: {"%": 0},
    Kind.READING: _POWERS | {"%": -2},
}
# No side has three decimals, which could be thousands.
_SIDE = r"(\d+(?:[.,](?:\d{1,2}|\d{4,}))?|0[.,]\d+)"
_PAIR = rf"(?i)^{_SIDE}(?: ?[:/] ?|[ -]for[ -]){_SIDE}$"
_TRUE, _FALSE = "'true', 'yes', 'ja', 'wahr'", "'false', 'no', 'nein', 'falsch'"


def is_plain(column: str) -> str:
    """DuckDB's own cast also takes inf and 1_000."""
    return f"(coalesce(isfinite(try_cast({column} as double)), false) and not contains({column}, '_'))"


def readings_sql(spellings: str, kind: Kind, decimal: str | None) -> str:
    """For each `spelling`: its digits with a point (`usual`) and with a comma (`other`), and its currency `sign`."""
    suffixes = _SUFFIXES.get(kind, {})
    power = "".join(f" when '{suffix}' then {power}" for suffix, power in suffixes.items())
    point, comma = _digits(r"\.", ","), _digits(",", r"\.")
    if decimal:
        chosen, rejected = (point, comma) if decimal == "point" else (comma, point)
        point = comma = f"coalesce({chosen}, {rejected})" if kind is Kind.READING else chosen
    words = f"case when lower(tidy) in ({_TRUE}) then '1' when lower(tidy) in ({_FALSE}) then '0' end"
    spelt_out = {Kind.READING: words, Kind.RATIO: f"({_side(1)} / nullif({_side(2)}, 0))::varchar"}.get(kind, "null")
    ungrouped = "exponent <> ''" if kind is Kind.READING else "exponent <> '' or suffix = '%'"
    return rf"""
        with tidied as (
            select spelling, regexp_replace(
                translate({trimmed("spelling")}, '−–’‘' || chr(160) || chr(8201) || chr(8239), '--''''   '),
                '(\d)[.,]-+( |$)', '\1\2'
            ) as tidy
            from ({spellings})
        ), parts as (
            select spelling, tidy, unnest(regexp_extract(tidy, '{_pattern(kind)}',
                ['minus', 'prefix', 'inner_minus', 'digits', 'exponent', 'suffix', 'postfix']))
            from tidied
        ), scaled as (
            select *,
                if(minus = '-' or inner_minus = '-', '-', '') as negative,
                coalesce(try_cast(exponent as integer), 0)
                    + case lower(suffix) when '' then 0{power} end as power,
                -- Where thousands are never grouped, either mark is the decimal one.
                case when ({ungrouped}) and regexp_full_match(digits, '\d*[.,]?\d*')
                    then replace(digits, ',', '.') end as mantissa,
                {spelt_out} as spelt_out
            from parts
        )
        select spelling,
            coalesce(spelt_out, negative || coalesce(mantissa, {point}) || 'e' || power) as usual,
            coalesce(spelt_out, negative || coalesce(mantissa, {comma}) || 'e' || power) as other,
            nullif(prefix || postfix, '') as sign
        from scaled"""


def _side(number: int) -> str:
    return f"try_cast(replace(regexp_extract(tidy, '{_PAIR}', {number}), ',', '.') as double)"


def _pattern(kind: Kind) -> str:
    sign = "()"
    if kind in (Kind.MONEY, Kind.READING, Kind.DIGITS):
        sign = rf"([A-Z]{{0,2}}[$€£¥₹₩₪]|Fr\.|{'|'.join(sorted(all_codes()))})?"
    suffix = "|".join(sorted(_POWERS, key=len, reverse=True))
    digits = r"([\d.,](?:[\d.,'' ]*[\d.,])?)"
    return rf"^([-+]?) ?{sign} ?(-?){digits}(?:[eE]([-+]?\d{{1,3}}))? ?(?:((?i:{suffix})|%)\.?)? ?{sign}$"


def _digits(mark: str, group: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d\d)*(?:{group}\d{{3}})+|(?:['' ]\d{{3}})+)"
    valid = rf"(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+"
    bare = f"replace(regexp_replace(digits, '[{group}'' ]', '', 'g'), ',', '.')"
    return f"case when regexp_full_match(digits, '{valid}') then {bare} end"
