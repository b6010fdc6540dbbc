"""SQL that tidies text cells and recognises the ways of writing 'no value'."""

from indexsmith.inputs.grids.grid import PADDING, TYPED_MARK
from indexsmith.inputs.tables import Field, Kind

_PADDING = "[" + "".join(rf"\x{{{ord(character):x}}}" for character in PADDING) + "]+"
_NOTHING = r"|n/a|n\.a\.|k\. ?a\.|null|<na>|#n/a.*|#nv|#na|[-–—]+|\."
# Namibia, North America, or a word in its own right, unless a number or a date is due.
_NOTHING_IF_NUMERIC = "na|none|nan|nat|nd"


def trimmed(column: str) -> str:
    unpadded = f"regexp_replace({column}, '^{_PADDING}|{_PADDING}$', '', 'g')"
    # ="0700" is how exports keep a spreadsheet from dropping the zero.
    return rf"""nfc_normalize(regexp_replace({unpadded}, '^="(.*)"$', '\1'))"""


def is_missing(column: str) -> str:
    """Of a cell where a number or a date is due."""
    return f"regexp_full_match({trimmed(column)}, '(?i){_NOTHING}|{_NOTHING_IF_NUMERIC}')"


def text_sql(field: Field, column: str, *, has_typed_cells: bool) -> str:
    text = trimmed(column)
    text = f"replace({text}, chr(160), ' ')"
    if has_typed_cells:
        text = rf"regexp_replace({text}, '^(-?\d+\.\d+){TYPED_MARK}(%?)$', '\1\2')"
    if field.kind is Kind.ID:
        return f"nullif({text}, '')"
    nothing = f"(?i:{_NOTHING})|nan|NaN"
    if field.kind in (Kind.CURRENCY, Kind.WORD) and not field.is_required:
        nothing += f"|(?i:{_NOTHING_IF_NUMERIC})"
    tidy = {
        Kind.CODE: f"upper({text})",
        Kind.WORD: rf"nullif(trim(regexp_replace(lower({text}), '[^\pL\pN]+', '_', 'g'), '_'), '')",
    }.get(field.kind, text)
    return f"case when not regexp_full_match({text}, '{nothing}') then {tidy} end"
