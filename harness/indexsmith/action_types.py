"""The types of corporate action, from the seed that the models read too."""

import csv

from indexsmith.project import SEEDS_DIR

_ROWS = list(csv.DictReader((SEEDS_DIR / "action_types.csv").read_text(encoding="utf-8").splitlines()))


def of_kind(*kinds: str) -> tuple[str, ...]:
    return tuple(row["type"] for row in _ROWS if row["kind"] in kinds)


ACTION_TYPES = tuple(row["type"] for row in _ROWS)
DIVIDENDS, SPLITS = of_kind("dividend"), of_kind("split")
COUNTING_NEW_SHARES = tuple(row["type"] for row in _ROWS if row["counts_new_shares"] == "true")
FINAL_EXITS = tuple(row["type"] for row in _ROWS if row["ends_listing"] == "true")
OPTIONAL_EXITS = tuple(name for name in of_kind("exit") if name not in FINAL_EXITS)
# In the order in which those of one date compound.
PRICE_ACTIONS = tuple(
    row["type"] for row in sorted(_ROWS, key=lambda row: int(row["position"] or 0)) if row["position"]
)
