"""Three months of a feed that is often wrong, and an operator who corrects, accepts, restates and keeps.

By default the operator runs only every two weeks. EVENINGS=60 plays each day, and INDEXSMITH_SEED another story.
"""

import os
import random
import subprocess
from contextlib import suppress
from datetime import date, timedelta

import pytest
import yaml

import indexsmith
from outputs import fingerprints
from running import backtest, command, rows, write_files

SEED, EVENINGS = int(os.environ.get("INDEXSMITH_SEED", "1")), int(os.environ.get("EVENINGS", "5"))
DAYS = [day for number in range(92) if (day := date(2024, 1, 2) + timedelta(number)).weekday() < 5]
RESTATED, KEPT = [f"restated_{number}" for number in range(6)], [f"kept_{number}" for number in range(4)]
CURRENCIES = dict(
    zip(RESTATED + KEPT, ["JPY", "SEK", "NOK", "DKK", "CZK", "HUF", "PLN", "MXN", "ZAR", "HKD"], strict=True)
)
REMEDIES = [(RESTATED, {"restate": "Mended"}), (KEPT, {"keep_history": "Small"})]
HEADERS = {
    "prices": "date,security_id,close",
    "fx_rates": "date,base,quote,rate",
    "corporate_actions": "ex_date,security_id,type,amount,status",
}


def true_market(dice):
    """Each table's rows by their day. In every index, C really loses four fifths on one day."""
    market = {table: {day: [] for day in DAYS} for table in HEADERS}
    for index_id, currency in CURRENCIES.items():
        closes, rate, crash = dict.fromkeys("ABC", 100.0), 10.0, dice.choice(DAYS[8:])
        for day in DAYS:
            rate = round(rate * dice.gauss(1, 0.004), 4)
            market["fx_rates"][day].append((day, "USD", currency, rate))
            for name in closes:
                closes[name] = round(
                    closes[name] * dice.gauss(1, 0.01) * (0.2 if (name, day) == ("C", crash) else 1), 2
                )
                market["prices"][day].append((day, f"{index_id}.{name}", closes[name]))
            if DAYS.index(day) % 10 == 7:
                market["corporate_actions"][day].append((day, f"{index_id}.A", "cash_dividend", 2, ""))
    return market


def feed(dice, market, days):
    """The rows as the vendor sends them, and the rows that put them right."""
    sent, mending = ({table: [] for table in HEADERS} for _ in range(2))
    for table, row in ((name, row) for name in HEADERS for day in days for row in market[name][day]):
        day, subject, *rest = row
        wrong = [row]
        if table == "prices" and dice.random() < 0.008:
            wrong = dice.choice([[], [(day, subject, rest[0] * 10)], [(day, subject, round(rest[0] + 0.25, 2))]])
        elif table == "fx_rates" and dice.random() < 0.006:
            wrong = dice.choice([[], [(*row[:3], round(1 / row[3], 6))]])
        elif table == "corporate_actions" and dice.random() < 0.1:
            wrong = [row, (day + timedelta(1), *row[1:])]
            mending[table].append((*wrong[1][:4], "cancelled"))
        sent[table] += wrong
        if row not in wrong:
            mending[table].append(row)
    return sent, mending


def write(folder, *batches):
    lines = {table: [",".join(map(str, row)) for batch in batches for row in batch[table]] for table in HEADERS}
    securities = [
        f"{each}.{name},{CURRENCIES[each] if name == 'B' else 'USD'}" for each in CURRENCIES for name in "ABC"
    ]
    texts = {table: "\n".join([HEADERS[table], *found]) for table, found in lines.items() if found}
    return write_files(folder, securities="\n".join(["security_id,currency", *securities]), **texts)


def write_indices(folder):
    for number, index_id in enumerate(CURRENCIES):
        definition = {
            "start": {"date": DAYS[0], "level": 100},
            "currencies": ["USD"],
            "return_types": ["GTR"],
            "schedule": {"rebalance": {"months": "all", "day": 10 + 2 * number}, "fixing": {"days_before": 4}},
            "selection": {"universe": [f"{index_id}.{name}" for name in "ABC"]},
            "weighting": {"scheme": "equal"},
            "calculation": {"formula": ["standard", "divisor"][number % 2], "rounding": {"level": 2, "shares": 6}},
        }
        (folder / f"{index_id}.yml").write_text(yaml.safe_dump(definition))
    return {index_id: folder / f"{index_id}.yml" for index_id in CURRENCIES}


def levels(db):
    return {
        (index_id, day): level for index_id, day, level in rows(db, "select index_id, date, level from index_levels")
    }


def accept_the_real_crashes(db, market):
    closes = {(day, name): close for found in market["prices"].values() for day, name, close in found}
    stops = "select finding_id, date, security_id, message from index_findings where rule = 'max_move'"
    real = [id_ for id_, day, name, message in rows(db, stops) if f"close {closes[day, name]:.6g} after" in message]
    return indexsmith.accept(real, reason="Real", db=db) if real else {}


@pytest.mark.long
def test_no_level_changes_without_a_reason_and_restatements_end_like_one_clean_run(tmp_path):
    dice, db, files = random.Random(SEED), tmp_path / "live.duckdb", write_indices(tmp_path)
    market = true_market(dice)
    whole = {table: [row for day in DAYS for row in market[table][day]] for table in HEADERS}
    clean = backtest(write(tmp_path / "clean", whole), files.values(), tmp_path / "clean.duckdb")
    truth = levels(clean)

    def run(data, ids=CURRENCIES, **flags):
        before = levels(db) if db.exists() else {}
        result = indexsmith.run(data, [files[each] for each in ids], db=db, whole_history=False, **flags)
        after = levels(db)
        assert result.unexplained_tests == []
        recorded = "select index_id, date from index_restatements where status = 'restated' and reason is not null"
        changed = {key for key, level in before.items() if after.get(key) != level}
        assert changed <= set(rows(db, recorded) if "restate" in flags else [])
        # A late fix or a small slip gets through. A tenfold close or an inverted rate must not.
        assert all(abs(level / truth[key] - 1) < 0.05 for key, level in after.items())
        accept_the_real_crashes(db, market)
        return result

    run(write(tmp_path / "history", {table: [row for row in whole[table] if row[0] <= DAYS[5]] for table in HEADERS}))
    cuts = [6, *sorted(dice.sample(range(7, len(DAYS)), min(EVENINGS, len(DAYS) - 6) - 1)), len(DAYS)]
    mending = {table: [] for table in HEADERS}
    for number, (first, last) in enumerate(zip(cuts, cuts[1:], strict=False)):
        sent, next_mending = feed(dice, market, DAYS[first:last])
        data, mending = write(tmp_path / f"evening_{number}", mending, sent), next_mending
        if number % 4 == 1:
            before = fingerprints(db)
            arguments = command("run", data, *(f"--index={file}" for file in files.values()), "--db", db, "--new-rows")
            with suppress(subprocess.TimeoutExpired):
                subprocess.run(arguments, timeout=dice.uniform(1, 4), capture_output=True)
                before = fingerprints(db)
            assert fingerprints(db) == before
        ids, flags = REMEDIES[number % 4 // 2] if number % 2 else (CURRENCIES, {})
        run(data, ids, **flags)

    last = write(tmp_path / "last", mending)
    for ids, flags in REMEDIES:
        assert any(run(last, ids, **flags).ok for _ in range(2))

    assert levels(db).keys() == truth.keys()
    for view in ("levels", "compositions", "adjustments", "selections"):
        query = f"from index_{view} where index_id like 'restated%' order by all"
        assert rows(db, query) == rows(clean, query)
    assert {("restated",), ("kept",)} <= set(rows(db, "select distinct status from index_restatements"))
    assert rows(db, "select count(*) from index_findings where index_id is not null and accepted_reason = 'Real'") == [
        (10,)
    ]
