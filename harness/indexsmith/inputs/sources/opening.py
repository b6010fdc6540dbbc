"""The one door: any source of a table's rows, as grids."""

from dataclasses import replace

from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.formats import open_grids
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.grids.parquet_files import read_parquet
from indexsmith.inputs.sources.frames import export_frame
from indexsmith.inputs.sources.queries import export_query
from indexsmith.inputs.workspace import Workspace


def open_source(work: Workspace, file: DataFile) -> list[Grid]:
    if file.is_plain:
        return open_grids(work, file)
    content = work.scratch_file()
    if file.options.query:
        return [export_query(work, file, content)]
    export_frame(file.frame, file.path, content)
    return [replace(read_parquet(work, file, content), expects_point=True)]
