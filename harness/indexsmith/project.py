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
    """A fingerprint of the dbt project and of the code that feeds it. A change recalculates everything."""
    folders = [PROJECT_DIR / name for name in ("models", "macros", "seeds", "tests/dbt")]
    folders += [_PACKAGE / "capping", _PACKAGE / "definitions"]
    digest = sha256((PROJECT_DIR / "dbt_project.yml").read_bytes())
    for path in (path for folder in folders for path in sorted(folder.rglob("*"))):
        if path.suffix in (".sql", ".yml", ".csv", ".py"):
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:12]
