"""Turns a text file's bytes into UTF-8."""

import codecs
import re
from pathlib import Path

from indexsmith.errors import InputError

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Western text has lone accented letters. A run of them is another script, or UTF-8 mixed in.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\x9f\xa1-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")


def to_utf8(path: Path, raw: bytes, encoding: str | None) -> bytes:
    """Returns `raw` itself if it is UTF-8 already."""
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), encoding)
    if encoding is None and raw[:400].count(0) > len(raw[:400]) / 5:
        encoding = _guess(raw, ["utf_16_le", "utf_16_be"])
        if encoding is None:
            raise InputError(f"{path}: not a text file, a workbook or a Parquet file")
    try:
        if encoding is None and raw.isascii():
            return raw
        text = raw.decode(encoding or "utf-8")
        return raw if encoding in (None, "utf-8") else text.encode()
    except UnicodeDecodeError as error:
        row = raw.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InputError(f"{path}, row {row}: not valid in the encoding {encoding}. Save it as UTF-8.") from None
    try:
        if not _NOT_WESTERN.search(raw):
            return raw.decode("cp1252").encode()
    except UnicodeDecodeError:
        pass
    raise InputError(
        f"{path}, row {row}: the encoding is neither UTF-8 nor Windows-1252. Save the file as UTF-8, "
        f"or name its encoding in settings.yml, perhaps `encoding: {_guess(raw, None) or 'cp1252'}`."
    )


def _guess(raw: bytes, among: list[str] | None) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(raw[:100_000], cp_isolation=among).best()
    return best.encoding if best else None
