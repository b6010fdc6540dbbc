"""Published levels never change silently."""

from datetime import date
from decimal import Decimal

import indexsmith as api
from operations.small_market import DAYS, write_doubled, write_prices
from outputs import fingerprints
from running import dbt, indexsmith, rows, write_files

REASON = "vendor's fix {{ 1 / 0 }}"


def last_days(db):
    return dict(rows(db, "select index_id, max(date) from index_levels group by all"))


def test_a_corrected_price_is_held_shown_and_restated_on_request(published, tmp_path):
    db, indices = published
    # On 4 January A closed at 102 and B at 49.5: 0.5 x 102 + 1 x 49.5. At 104 the level is one more.
    day, old, new = date(2024, 1, 4), Decimal("100.5"), Decimal("101.5")
    evening = write_prices(tmp_path / "evening", DAYS[-10:-9])
    with (evening / "prices.csv").open("a") as prices:
        prices.write(f"{day},A,104\n")
    level = "select level from index_levels where index_id = 'first' and date = ?"

    held = indexsmith("run", evening, "--index", indices, "--db", db, expect=1)
    assert "first on 2024-01-04 (GTR USD: 100.5 to 101.5)" in held.stdout
    assert last_days(db) == {"first": DAYS[-11], "second": DAYS[-10]}
    assert rows(db, level, day) == [(old,)]
    assert rows(db, "select price from index_compositions where security_id = 'A' and date = ?", day) == [(102,)]
    assert rows(db, "select date, old_level, new_level, status from index_restatements") == [(day, old, new, "held")]

    assert dbt(db, "build", "--vars", f'{{restate: "{REASON}"}}').returncode == 0
    assert last_days(db) == {"first": DAYS[-10], "second": DAYS[-10]}
    assert rows(db, level, day) == [(new,)]
    assert rows(db, "select price from index_compositions where security_id = 'A' and date = ?", day) == [(104,)]
    assert rows(db, "select run_id, status, reason from index_restatements") == [(3, "restated", REASON)]
    history = "select level, published_in, superseded_in from index_level_history where index_id = 'first' and date = ?"
    assert sorted(rows(db, history, day)) == [(old, 1, 3), (new, 3, None)]
    assert rows(db, "select date, close, replaced_in_load from input_history.prices") == [(day, 102, 2)]
    assert rows(db, "select list(status order by run_id) from index_runs where index_id = 'first'") == [
        (["published", "held", "restated"],)
    ]


def test_a_changed_definition_is_tried_as_a_draft_held_and_restated(published, tmp_path):
    db, indices = published
    before, definition = fingerprints(db), indices / "first.yml"
    definition.write_text(definition.read_text().replace("level: 100", "level: 200"))
    start = "select level from index_levels where index_id = 'first' and date = '2024-01-02'"

    draft = api.run(tmp_path / "data", definition, db=db, draft=True)
    assert draft.ok
    assert rows(draft.db, start) == [(200,)]
    assert fingerprints(db) == before

    assert api.run(tmp_path / "data", definition, db=db).failed_tests == ["published_levels_stand"]
    assert rows(db, start) == [(100,)]

    restated = api.run(tmp_path / "data", definition, db=db, restate="rebased")
    assert restated.levels("first")["level"].iloc[0] == 200
    assert list(restated.compositions("first", "2024-01-02")["shares"]) == [1, 2]
    # The index left out of these runs has kept its history.
    assert len(restated.levels("second")) == len(DAYS) - 10


def test_restating_an_underlying_holds_what_is_built_on_it(published, tmp_path):
    db, indices = published
    write_doubled(indices)
    level = "select level from index_levels where index_id = 'doubled' and date = '2024-01-03'"
    # On 3 January `first` goes from 100 to 100.25, and with A at 103 to 101.25.
    assert api.run(tmp_path / "data", indices, db=db).ok
    assert rows(db, level) == [(Decimal("100.5"),)]
    corrected = write_files(
        tmp_path / "corrected", prices=f"date,security_id,close\n2024-01-03,A,103\n{DAYS[-11]},A,150"
    )
    alone = indexsmith("run", corrected, "--index", indices / "first.yml", "--db", db, "--restate", "A", expect=0)
    assert "will be held at their next run: doubled" in alone.stdout
    quotes = write_files(tmp_path / "quotes", quotes="security_id,price\nA,151")
    assert "doubled has no indicative level" in indexsmith("intraday", quotes, "--db", db, expect=1).stdout

    assert api.run(corrected, indices, db=db).failed_tests == ["published_levels_stand"]

    assert rows(db, level) == [(Decimal("100.5"),)]
    [(message,)] = rows(db, "select message from index_findings where index_id = 'doubled'")
    assert "100.5 to 102.5" in message and "It is built on first, whose levels changed" in message
    withdrawal = indexsmith("withdraw", "first", "--after", str(DAYS[-12]), "--reason", "A", "--db", db, expect=0)
    assert "unless you withdraw them too: doubled" in withdrawal.stdout


def test_running_again_or_to_an_earlier_day_changes_nothing(published, tmp_path):
    db, indices = published
    before, history = fingerprints(db), rows(db, "from index_level_history order by all")

    steps = []
    assert api.run(tmp_path / "data", indices, db=db, progress=steps.append).ok
    assert not [step for step in steps if step.endswith("index_levels")], "the views are built again"
    assert fingerprints(db) == before
    assert rows(db, "select distinct resumed_from from index_runs where run_id = 2") == [(date(2024, 2, 29),)]

    assert api.run(tmp_path / "data", indices, db=db, until="2024-01-15").ok
    assert rows(db, "from index_level_history order by all") == history
    assert rows(db, "select distinct status from index_status") == [("ahead",)]


def test_a_new_listing_recalculates_no_history(published, tmp_path):
    db, indices = published
    new = write_files(
        tmp_path / "new", securities="security_id,currency\nD,USD", prices="date,security_id,close\n2024-03-04,D,5"
    )
    assert api.run(new, indices, db=db).ok
    assert rows(db, "select distinct resumed_from::varchar from index_runs where run_id = 2") == [("2024-02-29",)]


def test_a_strict_run_stops_an_index_at_a_warning_about_its_member(published, tmp_path):
    db, indices = published
    # Two thirds of the last close is a warning, and within max_move.
    evening = write_files(tmp_path / "evening", prices=f"date,A,B,C\n{DAYS[-10]},95.5,39,25.5")

    result = api.run(evening, indices, db=db, strict=True)

    assert result.failed_tests == ["no_warning_in_a_strict_run"]
    assert last_days(db) == {"first": DAYS[-11], "second": DAYS[-10]}
    assert "a split may be missing" in rows(db, "select message from index_findings where rule = 'strict'")[0][0]

    assert len(api.accept(indices="first", reason="Real", db=db)) == 1
    assert api.run(evening, indices / "first.yml", db=db, strict=True).ok
