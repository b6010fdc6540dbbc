"""A small data folder and a commented definition, for a user to start from."""

from pathlib import Path
from shutil import copyfile

from indexsmith.demo.files import write_csv
from indexsmith.demo.scenario import read_scenario
from indexsmith.demo.simulation import simulate
from indexsmith.errors import IndexsmithError

__all__ = ["write_starter"]

_HERE = Path(__file__).parent
_DEFINITION = "index.yml"
_SETTINGS = "settings.yml"


def write_starter(folder: Path) -> Path:
    """Returns the definition's path. Writes nothing if a file is in the way."""
    tables = simulate(read_scenario(_HERE / "scenario"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _refuse_clashes(folder, {*tables, Path(_SETTINGS).stem})
        for name in (_SETTINGS, _DEFINITION):
            copyfile(_HERE / name, folder / name)
        for name, table in tables.items():
            write_csv(table, folder / f"{name}.csv")
    except FileExistsError:
        raise IndexsmithError(f"{folder}: not a folder") from None
    except OSError as error:
        raise IndexsmithError(f"{error.filename or folder}: {error.strerror}") from None
    return folder / _DEFINITION


def _refuse_clashes(folder: Path, stems: set[str]) -> None:
    # A table in another format counts too: a load would mix its rows with the simulated ones.
    names = sorted(path.name for path in folder.iterdir())
    if clashes := [name for name in names if name.lower() == _DEFINITION or name.lower().split(".")[0] in stems]:
        raise IndexsmithError(f"{folder} already holds {', '.join(clashes)}. Nothing was written; name a new folder.")
