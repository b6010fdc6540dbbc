"""Opens a file by what it holds, since extensions lie."""

import re
import shutil
from pathlib import Path

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.archives import unpack_gzip, unpack_zip
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.grids.parquet_files import read_parquet
from indexsmith.inputs.grids.text_files import read_text
from indexsmith.inputs.workspace import Workspace

_ZIP = b"PK\x03\x04"

# DuckDB would expand these characters in a path, or could not encode them.
_AWKWARD = re.compile("[*?\\[\ud800-\udfff]")


def open_grids(work: Workspace, file: DataFile) -> list[Grid]:
    """The file's one grid, or one for each sheet of a workbook."""
    grids = _read(work, file, _unpacked(work, file))
    work.forms.setdefault(file.options, set()).add(grids[0].form)
    return grids


def _unpacked(work: Workspace, file: DataFile) -> Path:
    content = file.path.absolute()
    if _magic(content).startswith(b"\x1f\x8b"):
        content = unpack_gzip(file.path, work.scratch_file())
    elif _AWKWARD.search(str(content)):
        content = shutil.copyfile(content, work.scratch_file())
    return unpack_zip(file.path, content, work.scratch_file()) if _magic(content) == _ZIP else content


def _read(work: Workspace, file: DataFile, content: Path) -> list[Grid]:
    magic = _magic(content)
    if magic == b"PAR1":
        return [read_parquet(work, file, content)]
    if magic == _ZIP:
        from indexsmith.inputs.grids.workbooks import read_workbook

        return read_workbook(file, content)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{file.path}: an old or password-protected workbook. Save it as .xlsx without a password.")
    return [read_text(work, file, content)]


def _magic(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(4)
