"""The commands that make a database, and those that help to start one."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer

from indexsmith import api
from indexsmith.cli.json_output import errors_as_json, show_json
from indexsmith.cli.summary import show_summary
from indexsmith.cli.terminal import Db, progress, say
from indexsmith.engine.database import DEFAULT_DB

_MOST_LISTED = 10

Data = Annotated[
    Path, typer.Argument(help="A folder or DuckDB file of input tables: the whole history, or only new rows.")
]
Indices = Annotated[list[str], typer.Option("--index", help="A shipped id, a definition file or a folder. Repeatable.")]
Until = Annotated[
    str | None, typer.Option(metavar="DATE", help="The last day. Default: the last whose prices have arrived.")
]
SetAside = Annotated[bool, typer.Option("--set-aside", help="Let a bad row stop only the indices that need it.")]
WholeHistory = Annotated[
    bool | None,
    typer.Option(
        "--whole-history/--new-rows",
        help="Whether stored rows that DATA lacks are withdrawn. Default: judged from its prices.",
    ),
]


def demo(db: Db = DEFAULT_DB) -> None:
    """Make a simulated market and run the five shipped indices on it."""
    with progress() as step:
        result = api.run_demo(db=db, progress=step)
    _finish(result)


def run(
    data: Data,
    indices: Indices,
    db: Db = DEFAULT_DB,
    until: Until = None,
    whole_history: WholeHistory = None,
    restate: Annotated[str | None, typer.Option(metavar="REASON", help="Let published levels change.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Make warnings fail the run.")] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Write to a copy of the database, and hold nothing.")] = False,
    cluster: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Calculate on this Dask cluster.")] = None,
    shared: Annotated[
        Path | None,
        typer.Option(
            exists=True, file_okay=False, help="A folder the cluster can reach. Default: beside the database."
        ),
    ] = None,
    keep_history: Annotated[
        str | None, typer.Option(metavar="REASON", help="Let a held index go on from its published levels.")
    ] = None,
    set_aside: SetAside = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the outcome as one JSON document.")] = False,
) -> None:
    """Load, calculate, check and publish."""
    with errors_as_json(as_json), progress() as step:
        result = api.run(
            data,
            indices,
            db=db,
            until=until,
            whole_history=whole_history,
            restate=restate,
            strict=strict,
            draft=draft,
            cluster=cluster,
            shared=shared,
            keep_history=keep_history,
            set_aside=set_aside,
            progress=step,
        )
    if as_json:
        show_json(result)
        raise typer.Exit(0 if result.ok else 1)
    if draft:
        say(f"This is a draft, in a database of its own. {db} is unchanged.")
    _finish(result)


def load(
    data: Data,
    indices: Indices,
    db: Db = DEFAULT_DB,
    until: Until = None,
    whole_history: WholeHistory = None,
    set_aside: SetAside = False,
) -> None:
    """Load only, for a `dbt build` of your own."""
    with progress() as step:
        report = api.load(
            data, indices, db=db, until=until, whole_history=whole_history, set_aside=set_aside, progress=step
        )
    for note in report.notes:
        say(f"Note: {note}")
    for row in report.set_aside[:_MOST_LISTED]:
        say(f"Warning: set aside: {row.message}")
    if len(report.set_aside) > _MOST_LISTED:
        say(f"... and {len(report.set_aside) - _MOST_LISTED:,} more, in input_history.set_aside.")
    say(
        f"Loaded {len(report.files)} files of {'simulated ' * report.is_simulated}data into {db}: "
        f"{report.added:,} rows added, {report.corrected:,} corrected, {report.withdrawn:,} withdrawn."
    )
    say(f"Next: INDEXSMITH_DB={shlex.quote(str(db.resolve()))} {_dbt_build()}")


def _dbt_build() -> str:
    from indexsmith.project import PROJECT_DIR

    # In a project of the user's own, that one has their gates.
    if Path("dbt_project.yml").is_file():
        return "dbt build"
    project, scratch = shlex.quote(str(PROJECT_DIR)), shlex.quote(str(Path.cwd() / "target"))
    return f"dbt build --project-dir {project} --profiles-dir {project} --target-path {scratch} --log-path {scratch}"


def init(folder: Annotated[Path, typer.Argument(help="The folder to write to.")], db: Db = DEFAULT_DB) -> None:
    """Write a small simulated data folder and a commented definition to start from."""
    from indexsmith.demo.starter import write_starter

    definition = write_starter(folder)
    options = [] if db == DEFAULT_DB else ["--db", str(db)]
    say(f"Wrote simulated data and the definition {definition}.")
    say(f"Next: {shlex.join(['indexsmith', 'run', str(folder), '--index', str(definition), *options])}")


def schema(db: Db = DEFAULT_DB) -> None:
    """Print the JSON Schema of a definition, for editors."""
    from indexsmith.definitions.json_schema import json_schema

    print(json.dumps(json_schema(), indent=2))


def _finish(result: api.Run) -> None:
    show_summary(result)
    raise typer.Exit(0 if result.ok else 1)
