"""A seeded, simulated market. The code is general; the files in scenario/ say what happens in it."""

from pathlib import Path

from indexsmith.demo.files import write_csv, write_parquet
from indexsmith.demo.scenario import read_scenario
from indexsmith.demo.simulation import simulate

__all__ = ["write_market"]

_SCENARIO = Path(__file__).parent / "scenario"


def write_market(folder: Path) -> None:
    """Writes a data folder on which every shipped index runs, the same each time."""
    tables = simulate(read_scenario(_SCENARIO))
    folder.mkdir(parents=True, exist_ok=True)
    write_parquet(tables.pop("prices"), folder / "prices.parquet")
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    (folder / "settings.yml").write_text("simulated: true\n", encoding="utf-8")
