"""Unpacks a gzip file, or a zip archive that holds one table."""

import gzip
import lzma
import zipfile
import zlib
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import is_clutter
from indexsmith.inputs.phrases import listing

MAX_UNZIPPED_BYTES = 4_000_000_000


def unpack_gzip(path: Path, target: Path) -> Path:
    try:
        with gzip.open(path) as source:
            return _copy(path, source, target)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip file is damaged or cut short") from None


def unpack_zip(path: Path, content: Path, target: Path) -> Path:
    """Returns `content` itself if it is a spreadsheet, which is a zip archive too."""
    try:
        with zipfile.ZipFile(content) as archive:
            if {"xl/workbook.xml", "[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return content
            members = [each for each in archive.infolist() if not each.is_dir() and not is_clutter(Path(each.filename))]
            if len(members) != 1:
                names = listing(each.filename for each in members) or "no table"
                raise InputError(f"{path}: an archive must hold one table, but this holds {names}. Unpack it.")
            with archive.open(members[0]) as source:
                return _copy(path, source, target)
    except (zipfile.BadZipFile, EOFError, RuntimeError, zlib.error, lzma.LZMAError):
        raise InputError(f"{path}: the workbook or archive is damaged, cut short or needs a password") from None


def _copy(path: Path, source: IO[bytes] | BufferedIOBase, target: Path) -> Path:
    with target.open("wb") as out:
        while chunk := source.read(1 << 20):
            out.write(chunk)
            if out.tell() > MAX_UNZIPPED_BYTES:
                raise InputError(f"{path}: expands beyond the limit of {MAX_UNZIPPED_BYTES:,} bytes")
    return target
