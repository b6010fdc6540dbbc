"""Opens a file by what it holds, since extensions lie."""

import gzip
import re
import shutil
import zlib
from pathlib import Path

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.grids.parquet_files import read_parquet
from indexsmith.inputs.grids.text_files import read_text
from indexsmith.inputs.workspace import Workspace

MAX_UNZIPPED_BYTES = 4_000_000_000

# DuckDB would expand these characters in a path, or could not encode them.
_AWKWARD = re.compile("[*?\\[\ud800-\udfff]")


def open_grids(work: Workspace, file: DataFile) -> list[Grid]:
    """The file's one grid, or one for each sheet of a workbook."""
    content = file.path.absolute()
    if _magic(content).startswith(b"\x1f\x8b"):
        content = _unzip(file.path, work.scratch_file())
    elif _AWKWARD.search(str(content)):
        content = shutil.copyfile(content, work.scratch_file())
    magic = _magic(content)
    if magic == b"PAR1":
        return [read_parquet(work, file, content)]
    if magic == b"PK\x03\x04":
        from indexsmith.inputs.grids.workbooks import read_workbook

        return read_workbook(file, content)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{file.path}: an old or password-protected workbook. Save it as .xlsx without a password.")
    return [read_text(work, file, content)]


def _magic(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(4)


def _unzip(path: Path, target: Path) -> Path:
    try:
        with gzip.open(path) as source, target.open("wb") as out:
            while chunk := source.read(1 << 20):
                out.write(chunk)
                if out.tell() > MAX_UNZIPPED_BYTES:
                    raise InputError(f"{path}: expands beyond the limit of {MAX_UNZIPPED_BYTES:,} bytes")
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip file is damaged or cut short") from None
    return target
