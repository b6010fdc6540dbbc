"""A run's outcome for a scheduler: one JSON document on standard output, whatever happens."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from indexsmith.api import Run
from indexsmith.engine.database import connect_published
from indexsmith.errors import IndexsmithError
from indexsmith.results.findings import last_run

_NOTHING_RAN: dict[str, Any] = {"indices": [], "data_findings": []}


def show_json(run: Run) -> None:
    outcome = _NOTHING_RAN
    if run.is_published:
        with connect_published(Path(run.db)) as con:
            outcome = last_run(con)
    audits = {"failed_audits": [audit._asdict() for audit in run.failed_audits], "rejected_db": run.rejected_db}
    _show(ok=run.ok, error=None, failed_tests=run.failed_tests, notes=run.notes, **outcome, **audits)


@contextmanager
def errors_as_json(is_wanted: bool) -> Iterator[None]:
    try:
        yield
    except (IndexsmithError, OSError) as error:
        if is_wanted:
            _show(
                ok=False,
                error=str(error),
                failed_tests=[],
                notes=[],
                **_NOTHING_RAN,
                failed_audits=[],
                rejected_db=None,
            )
        raise


def _show(**document: Any) -> None:
    print(json.dumps(document, indent=2, default=str))
