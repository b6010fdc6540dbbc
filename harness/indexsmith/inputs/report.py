"""What a load did, for the run's record and its closing summary."""

import datetime
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LoadedFile:
    table: str
    path: str  # relative to the data folder
    sha256: str
    rows: int


@dataclass(frozen=True)
class SetAsideRow:
    table: str
    security_id: str
    message: str  # the file, the row and the fault
    date: datetime.date | None = None
    index_id: str | None = None
    new_id: str | None = None  # of an id_change


@dataclass(frozen=True)
class LoadReport:
    files: list[LoadedFile]
    is_whole_history: bool
    is_simulated: bool
    added: int
    corrected: int
    withdrawn: int
    notes: list[str]
    set_aside: list[SetAsideRow] = field(default_factory=list)
