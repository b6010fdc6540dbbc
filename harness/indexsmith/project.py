"""Where the dbt project is: inside an installed wheel, or at the root of a checkout."""

from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

PROJECT_DIR = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]
SHIPPED_DIR = PROJECT_DIR / "indices"
SEEDS_DIR = PROJECT_DIR / "seeds"


def _digest(*places: Path) -> str:
    digest = sha256()
    for path in (path for place in places for path in ([place] if place.is_file() else sorted(place.rglob("*")))):
        if path.suffix in (".sql", ".yml", ".csv", ".py"):
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:12]


def engine_digest(project: Path = PROJECT_DIR) -> str:
    """A fingerprint of the code that calculates, as it is on disk now. A change recalculates everything."""
    # Inside a user's own dbt project, ours is a package.
    if (package := project / "dbt_packages" / "indexsmith").is_dir():
        project = package
    folders = [project / name for name in ("dbt_project.yml", "models", "macros", "seeds")]
    return _digest(*folders, _PACKAGE / "capping", _PACKAGE / "definitions")


def project_digest() -> str:
    """A fingerprint of all that dbt parses."""
    return engine_digest() + _digest(PROJECT_DIR / "tests" / "dbt", PROJECT_DIR / "profiles.yml")


@cache
def loader_digest() -> str:
    """A fingerprint of the code that stores definitions and calendars. The models can read only their own version's."""
    return _digest(_PACKAGE / "definitions", _PACKAGE / "engine" / "calendars.py")


@cache
def harness_digest() -> str:
    """A fingerprint of the code that lays out a database."""
    return _digest(_PACKAGE / "engine", _PACKAGE / "inputs")
