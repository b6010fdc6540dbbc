"""Where the dbt project is: inside an installed wheel, or at the root of a checkout."""

from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

PROJECT_DIR = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]
SHIPPED_DIR = PROJECT_DIR / "indices"
SEEDS_DIR = PROJECT_DIR / "seeds"


@cache
def engine_digest() -> str:
    """A fingerprint of all that does arithmetic. When it changes, the next run recalculates everything."""
    digest = sha256()
    for folder in (
        PROJECT_DIR / "models",
        PROJECT_DIR / "macros",
        SEEDS_DIR,
        _PACKAGE / "capping",
        _PACKAGE / "definitions",
    ):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".sql", ".yml", ".csv", ".py"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
