"""Writes a pandas, Polars or Arrow frame as Parquet."""

from pathlib import Path
from typing import Any

import duckdb

from indexsmith.errors import InputError
from indexsmith.inputs.grids.parquet_files import NAMES_UTC
from indexsmith.inputs.sources.sandbox import refuse_repeated


def export_frame(frame: Any, label: Path, target: Path) -> None:
    import pandas as pd

    if type(frame).__module__.startswith("polars.") and hasattr(frame, "lazy"):  # its to_pandas needs pyarrow
        frame = frame.lazy().collect()
        local = [column for column in frame if _is_local(getattr(column.dtype, "time_zone", None))]
        frame.with_columns(column.dt.replace_time_zone(None) for column in local).write_parquet(target)
        return
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if hasattr(frame, "read_all"):
        frame = frame.read_all()
    if hasattr(frame, "to_pandas"):  # DuckDB would lose the time zone of an Arrow column
        frame = frame.to_pandas()
    if isinstance(frame, pd.DataFrame):
        frame = _plain(frame, label)
    elif not hasattr(frame, "__arrow_c_stream__"):
        raise InputError(f"{label}: expected a pandas or Arrow frame, not {type(frame).__name__}")
    try:
        # A column of objects takes its type from all of its values, or a late 2.5 could be read as a whole number.
        with duckdb.connect(config={"pandas_analyze_sample": 2**40}) as con:
            con.register("frame", frame)
            con.table("frame").write_parquet(str(target))
    except duckdb.Error as error:
        raise InputError(f"{label}: cannot be read ({str(error).splitlines()[0]})") from None


def _plain(frame: Any, label: Path) -> Any:
    """A copy with its index among the columns, text for headings, and zoned times on their own clocks."""
    if frame.columns.nlevels > 1:
        raise InputError(f"{label}: its columns have several levels. Make them one, for example with `stack`.")
    if frame.index.dtype.kind == "M" and frame.index.name is None and "date" not in frame.columns:
        frame = frame.rename_axis("date")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = (frame.reset_index(levels) if levels else frame).reset_index(drop=True).rename(columns=str)
    refuse_repeated(list(frame.columns), label)
    for name, dtype in frame.dtypes.items():
        if _is_local(getattr(getattr(dtype, "pyarrow_dtype", dtype), "tz", None)):
            frame[name] = frame[name].dt.tz_localize(None)
    return frame


def _is_local(zone: object) -> bool:
    """UTC says nothing of where the exchange is, so those times are judged as a Parquet file's are."""
    return zone is not None and not NAMES_UTC.search(str(zone))
