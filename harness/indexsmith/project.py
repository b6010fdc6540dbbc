"""Where the dbt project is: inside an installed wheel, or at the root of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

PROJECT_DIR = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]
SHIPPED_DIR = PROJECT_DIR / "indices"
SEEDS_DIR = PROJECT_DIR / "seeds"
