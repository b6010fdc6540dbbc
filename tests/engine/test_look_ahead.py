"""No row dated after a day changes anything up to that day. docs/calculation.md lists what may look ahead.

Seeded indices are calculated twice: on the rows up to a day, and on those with a future that upsets every table.
"""

import csv
import os
from datetime import date

import duckdb
import pytest

from indexsmith.inputs.tables import STORED
from reference.dates import DAY
from running import backtest
from scenarios import write_overlays, write_scenarios
from scenarios.dice import Dice
from scenarios.money import COUNTRIES, PAIRS

SEED = int(os.environ.get("INDEXSMITH_SEED", 1))
COUNT = 12
DATED_BY = {table.name: "date" for table in STORED} | {"corporate_actions": "ex_date"}
DATED_BY |= dict.fromkeys(["securities", "withholding_tax", "market_classes"], "valid_from")
# An exit of the next day is carried out, and its successor looked at, after the last close.
BEFORE_THE_LAST_CLOSE = """
    date < (select max(date) from past.index_levels as levels where levels.index_id = shown.index_id)
"""
# Each view's rows that are final on the day, and its columns that are not.
SETTLED = {
    **dict.fromkeys(
        ["levels", "compositions", "opening_compositions", "exposures", "underlyings", "hedges"],
        ("date <= $day", []),
    ),
    "fields": ("date <= $day", []),
    "screenings": ("selection_date <= $day", []),
    "selections": ("selection_date <= $day", ["effective_date", "fixing_weight", "fixing_bound_by"]),
    "reviews": ("review_date <= $day", ["effective_date"]),
    "adjustments": (BEFORE_THE_LAST_CLOSE, []),
    "schedule": ("effective_date <= $day", ["phased_until"]),
    "findings": (f"{BEFORE_THE_LAST_CLOSE} or (date <= $day and (severity = 'error' or index_id is null))", []),
}


def read_tables(folder):
    tables = {name: [] for name in DATED_BY}
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8") as file:
            tables[path.stem] = list(csv.DictReader(file))
    return tables


def write_tables(folder, tables):
    folder.mkdir()
    for name, table in tables.items():
        if table:
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(column for row in table for column in row)))
                writer.writeheader()
                writer.writerows(table)
    return folder


def upsetting_rows(dice, tables, index_ids, day):
    """(table, row) for every table, most of them dated within days."""

    def soon():
        return day + dice.one(1, 1, 2, 3, 10) * DAY

    ids = [row["security_id"] for row in tables["securities"]]
    attributes = sorted({row["attribute"] for row in tables["attributes"]})
    for row in tables["securities"]:
        own = {"security_id": row["security_id"]}
        moved = row | {"exchange": dice.one("XNYS", "XTKS"), "currency": dice.one("USD", "JPY", "SEK"), "name": "New"}
        moved |= {"country": "BR", "listing_country": "BR", "listing_date": dice.one(soon(), date(1999, 1, 4))}
        if dice.chance(0.3):
            new_id = dice.one("00", "zz") + row["security_id"]
            yield "securities", moved | {"security_id": new_id, "valid_from": (renamed_on := soon())}
            yield "corporate_actions", own | {"ex_date": renamed_on, "type": "id_change", "other_security_id": new_id}
        else:
            yield "securities", moved | {"valid_from": soon()}
        other = {"other_security_id": dice.choice([each for each in ids if each != row["security_id"]])}
        action = dice.one(
            *({"type": kind, "amount": 0.01} for kind in ("cash_dividend", "special_dividend")),
            *({"type": kind, "amount": 0.01, "ratio": 0.5} for kind in ("rights", "buyback")),
            *({"type": kind, "ratio": 0.1} | other for kind in ("merger", "spin_off")),
            *({"type": kind} for kind in ("delisting", "insolvency")),
            {"type": "split", "ratio": 3},
        )
        yield "corporate_actions", own | {"ex_date": soon()} | action
        yield "prices", own | {"date": soon(), "close": dice.randint(1, 999), "volume": 10**9}
        for attribute in attributes:
            yield "attributes", own | {"date": soon(), "attribute": attribute, "value": dice.one("", "0.5", "1")}
    for base, quote, source, _ in [*PAIRS, ("CHF", "JPY", None, 0), ("USD", "SEK", None, 0)]:
        yield "fx_rates", {"date": soon(), "base": base, "quote": quote, "rate": 3, "source": source or ""}
    for rate_id in ("ESTR", "EURIBOR3M"):
        yield "rates", {"date": soon(), "rate_id": rate_id, "rate": 15}
    for country in COUNTRIES:
        yield "withholding_tax", {"valid_from": soon(), "country": country, "rate": 0.9}
        yield "market_classes", {"valid_from": soon(), "country": country, "market_class": "frontier"}
    # Nearer holidays may move a schedule.
    for calendar in ("XNYS", "XETR", "TARGET"):
        yield "holidays", {"calendar": calendar, "date": soon() + 370 * DAY, "status": "closed"}
    for index_id in index_ids:
        own = {"index_id": index_id}
        yield "disruptions", own | {"date": soon()}
        yield "overrides", own | {"date": soon(), "security_id": dice.choice(ids), "value": 7, "reason": "Halted"}
        if not index_id.startswith("on_"):
            yield "members", own | {"date": soon(), "security_id": dice.choice(ids)}
            yield "instructions", own | {"date": soon(), "action": "remove", "security_id": dice.choice(ids)}
            yield "level_adjustments", own | {"date": soon(), "amount": 1}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The day, and a connection to the databases `past` and `whole`."""
    folder, dice = tmp_path_factory.mktemp("look_ahead"), Dice(f"{SEED} look-ahead")
    definitions = write_scenarios(folder, SEED, COUNT)
    definitions += write_overlays(folder, SEED, definitions)
    day, tables = dice.awkward_day(date(2022, 9, 1), date(2023, 1, 31)), read_tables(folder / "data")
    past = {
        name: [row for row in table if name == "holidays" or row.get(DATED_BY[name], "") <= str(day)]
        for name, table in tables.items()
    }
    whole = {name: list(table) for name, table in past.items()}
    for name, row in upsetting_rows(dice, tables, [path.stem for path in definitions], day):
        whole[name].append(row)
    assert all(len(whole[name]) > len(past[name]) for name in DATED_BY)
    # The market's own future follows the upsetting one.
    for name in DATED_BY.keys() - {"holidays"}:
        whole[name] += [row for row in tables[name] if row.get(DATED_BY[name], "") > str(day + 10 * DAY)]

    with duckdb.connect() as con:
        for name, content, until in (("past", past, day), ("whole", whole, day + 40 * DAY)):
            data = write_tables(folder / name, content)
            db = backtest(data, folder / "indices", folder / f"{name}.duckdb", ok=None, until=until)
            con.execute(f"attach '{db}' as {name} (read_only)")
        yield day, con


@pytest.mark.parametrize("view", SETTLED)
def test_later_rows_change_nothing(built, view):
    (day, con), (condition, unsettled) = built, SETTLED[view]
    for name in ("past", "whole"):
        con.execute(f"""
            create or replace table of_{name} as
            select columns(lambda name: name not in {["run_id", *unsettled]}) from {name}.index_{view} as shown
            where {condition.replace("$day", f"date '{day}'")}
        """)
    assert con.execute("from of_past limit 1").fetchall() or (view == "reviews" and SEED != 1), "nothing to compare"
    assert con.execute("from of_past except all from of_whole limit 5").fetchall() == []
    assert con.execute("from of_whole except all from of_past limit 5").fetchall() == []
