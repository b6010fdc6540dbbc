"""One bad week, worked on paper. Each index holds two securities of its own, half each, from 100 on Monday 4 March.

Every close is 100 unless an evening's files say otherwise. `x.A` and `x.B` are the members of the index `x`.
"""

import json
import shutil
from decimal import Decimal
from types import SimpleNamespace

import pytest
import yaml

import indexsmith as api
from running import indexsmith, rows, write_files

MON, TUE, WED, THU, FRI = (f"2024-03-0{day}" for day in range(4, 9))
HEADERS = {
    "securities": "security_id,currency,country,exchange,valid_from",
    "corporate_actions": "ex_date,security_id,type,amount,ratio,other_security_id,status",
    "fx_rates": "date,base,quote,rate",
    "overrides": "index_id,date,security_id,value,reason",
    "withholding_tax": "valid_from,country,rate",
}
RULES = {
    **{name: {} for name in ("late", "tenfold", "crash", "inverted", "twice", "waiting", "kept", "restated", "gone")},
    **{name: {} for name in ("euro", "price_set", "level_set", "mistyped", "merged")},
    "light": {"weighting": {"scheme": "fixed", "weights": {"light.A": "20%", "light.B": "80%"}}},
    "unguarded": {"controls": "none", "selection": {"universe": ["tenfold.A", "tenfold.B"]}},
    "renamed": {
        "schedule": {"rebalance": {"months": [3], "day": 7}, "selection": {"days_before": 2}},
        "weighting": {"scheme": "market_cap"},
    },
    "emigrant": {"return_types": ["NTR"]},
    "ended": {"end": WED},
    "rescheduled": {"schedule": {"rebalance": {"months": [3], "day": 15}}},
    "taken_over": {
        "start": {"date": MON, "level": 100, "shares": {"taken_over.A": 30, "taken_over.B": 10}, "divisor": 40},
        "calculation": {"formula": "divisor", "rounding": {"level": 2}},
    },
}


def evening(folder, days, closes=(), **tables):
    """`closes` replaces or adds closes, by day and security, and None leaves one out."""
    given = {(day, f"{name}.{member}"): 100 for day in days for name in RULES for member in "AB" if name != "unguarded"}
    prices = [f"{day},{name},{close}" for (day, name), close in (given | dict(closes)).items() if close is not None]
    texts = {table: "\n".join([HEADERS[table], *lines]) for table, lines in tables.items()}
    return write_files(folder, prices="\n".join(["date,security_id,close", *prices]), **texts)


def fixes(days, yen=100):
    return [line for day in days for line in (f"{day},USD,JPY,{yen}", f"{day},USD,HRK,8", f"{day},USD,EUR,1")]


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    folder, seen = tmp_path_factory.mktemp("week"), SimpleNamespace()
    db, indices = folder / "live.duckdb", folder / "indices"
    indices.mkdir()
    for name, rules in RULES.items():
        definition = {
            "start": {"date": MON, "level": 100},
            "currencies": ["USD"],
            "return_types": ["GTR"],
            "calendar": {"open": ["XNYS"]},
            "selection": {"universe": [f"{name}.A", f"{name}.B"]},
            "weighting": {"scheme": "equal"},
            "calculation": {"rounding": {"level": 2}},
        }
        (indices / f"{name}.yml").write_text(yaml.safe_dump(definition | rules))

    def run(step, data, *flags, chosen=indices, expect):
        result = indexsmith("run", data, "--index", chosen, "--db", db, *flags, expect=expect)
        setattr(seen, step, SimpleNamespace(output=result.stdout, db=shutil.copyfile(db, folder / f"{step}.duckdb")))

    currencies = {"inverted.A": "JPY", "euro.A": "HRK"}
    names = [f"{name}.{member}" for name in RULES for member in "AB"]
    history = evening(
        folder / "history",
        [MON, TUE, WED],
        {(day, "euro.A"): 800 for day in (MON, TUE, WED)} | {(TUE, "rescheduled.A"): 120},
        securities=[f"{name},{currencies.get(name, 'USD')},US,XNYS," for name in [*names, "other"]],
        fx_rates=fixes([MON, TUE, WED]),
        corporate_actions=[f"{TUE},emigrant.A,cash_dividend,0,,,"],
        withholding_tax=["2000-01-01,US,30%", "2000-01-01,GB,0%"],
    )
    write_files(history, attributes=f"date,security_id,shares_outstanding\n{MON},renamed.A,3\n{MON},renamed.B,1")
    run("wednesday", history, expect=0)

    moves = {"tenfold.A": 1000, "crash.A": 20, "twice.A": 100, "emigrant.A": 90, "euro.A": 110, "taken_over.A": 120}
    absent = ("late.A", "light.A", "waiting.A", "waiting.B", "renamed.A", "price_set.A", "level_set.A")
    thursday = evening(
        folder / "thursday",
        [THU],
        {(THU, name): close for name, close in (moves | dict.fromkeys(absent) | {"renamed.N": 120}).items()}
        | {("2042-03-07", "other"): 1, (THU, "typo"): -1},
        securities=[
            "renamed.N,USD,US,XNYS,",
            "merged.N,USD,US,XNYS,",
            f"emigrant.A,USD,GB,XNYS,{THU}",
            f"euro.A,EUR,US,XNYS,{THU}",
        ],
        fx_rates=fixes([THU], yen=0.01),
        corporate_actions=[
            f"{THU},twice.A,cash_dividend,10,,,",
            f"{FRI},twice.A,cash_dividend,10,,,",
            f"{THU},emigrant.A,cash_dividend,10,,,",
            f"{THU},renamed.A,id_change,,,renamed.N,",
            f"{THU},merged.A,merger,,1,merged.N,",
        ],
        overrides=[
            f"mistyped,{THU},mistyped.A,9000,Halted",
            f"price_set,{THU},price_set.A,90,Halted",
            f"level_set,{THU},,113.45,No prices",
        ],
    )
    run("thursday", thursday, "--set-aside", expect=1)
    [(crash,)] = rows(db, "select finding_id from index_findings where index_id = 'crash' and severity = 'error'")
    indexsmith("accept", crash, "--reason", "The trial failed", "--db", db, expect=0)

    corrections = {(THU, "late.A"): 104, (THU, "tenfold.A"): 100, (THU, "waiting.A"): 102, (THU, "waiting.B"): 100}
    corrections |= {(TUE, "kept.A"): 101, (MON, "kept.A"): 80, (MON, "restated.A"): 80}
    moves |= {"tenfold.A": 100, "twice.A": 90, "renamed.A": None, "renamed.N": 132, "kept.A": 110}
    friday = evening(
        folder / "friday",
        [FRI],
        corrections | {(FRI, name): close for name, close in moves.items()},
        fx_rates=fixes([THU, FRI]),
        corporate_actions=[
            f"{THU},twice.A,cash_dividend,10,,,cancelled",
            f"{THU},merged.A,merger,,1,merged.N,cancelled",
        ],
        overrides=[f"mistyped,{THU},mistyped.A,90,Halted"],
    )
    run("friday", friday, "--json", expect=1)
    (held := folder / "held").mkdir()
    shutil.copy(indices / "kept.yml", held)
    (held / "rescheduled.yml").write_text(
        f"extends: ../indices/rescheduled.yml\nschedule: {{moved: {{2024-03-15: {TUE}}}}}"
    )
    run("kept", friday, "--keep-history", "Too old to matter", chosen=held, expect=1)
    indexsmith("withdraw", "gone", "--after", TUE, "--reason", "Sent early", "--db", db, expect=0)
    seen.after_withdrawal = shutil.copyfile(db, folder / "withdrawn.duckdb")
    run("last", friday, "--restate", "Corrected by the vendor", expect=0)
    return seen


def levels(db, index_id):
    return [
        float(level)
        for (level,) in rows(db, "select level from index_levels where index_id = ? order by date", index_id)
    ]


def findings(db, index_id):
    return rows(
        db, "select severity, rule, date::varchar from index_findings where index_id = ? order by all", index_id
    )


@pytest.mark.parametrize(
    ("index_id", "rule"),
    [
        ("late", "max_missing"),
        ("tenfold", "max_move"),
        ("crash", "max_move"),
        ("inverted", "max_fx_move"),
        ("twice", "repeated_action"),
        ("mistyped", "max_move"),
        ("merged", "likely_id_change"),
    ],
)
def test_a_control_stops_the_index_before_the_day_and_prints_the_way_on(week, index_id, rule):
    assert levels(week.thursday.db, index_id) == [100, 100, 100]
    assert ("error", rule, THU) in findings(week.thursday.db, index_id)
    [(finding_id,)] = rows(
        week.thursday.db, "select finding_id from index_findings where index_id = ? and rule = ?", index_id, rule
    )
    assert any("indexsmith accept" in line and finding_id in line for line in week.thursday.output.splitlines())
    assert "Failed dbt tests" not in week.thursday.output


def test_less_than_a_control_is_a_warning_and_no_controls_stop_nothing(week):
    assert levels(week.thursday.db, "light") == [100] * 4
    assert ("warning", "late_price", THU) in findings(week.thursday.db, "light")
    assert levels(week.thursday.db, "unguarded")[-1] == 550


def test_no_index_goes_further_than_its_own_prices(week):
    assert rows(week.thursday.db, "select max(date)::varchar from index_levels") == [(THU,)]
    assert levels(week.thursday.db, "waiting") == [100] * 3
    assert f"Waiting for the prices of {THU}: waiting." in week.thursday.output
    assert ("warning", "stray_date", None) in findings(week.thursday.db, "waiting")


def test_a_bad_row_about_nobody_is_set_aside(week):
    assert rows(week.thursday.db, "select security_id from index_findings where rule = 'set_aside'") == [("typo",)]


@pytest.mark.parametrize(
    ("index_id", "thursday", "friday"),
    [
        ("late", 102, 100),
        ("tenfold", 100, 100),
        ("crash", 60, 60),
        ("inverted", 100, 100),
        ("twice", 100, 100),
        ("waiting", 101, 100),
        # The same shares go on under the new id. Then its old share count makes it three quarters of the index.
        ("renamed", 115, 123.63),
        # Taxed as British from Thursday, at nothing.
        ("emigrant", 100, 100),
        # 800 kuna were 100 dollars, and 110 euros are 110.
        ("euro", 105, 105),
        ("price_set", 95, 100),
        ("level_set", 113.45, 100),
        # (30 x 120 + 10 x 100) / 40
        ("taken_over", 115, 115),
    ],
)
def test_the_right_levels_follow_without_a_restatement(week, index_id, thursday, friday):
    assert levels(week.friday.db, index_id) == [100, 100, 100, thursday, friday]
    assert rows(week.last.db, "from index_restatements where index_id = ?", index_id) == []


def test_an_acceptance_is_on_record_and_an_error_cannot_be_accepted(week):
    query = "select severity, accepted_reason, accepted_by != '' from index_findings where index_id = ? and date = ?"
    assert rows(week.last.db, query, "crash", THU) == [("warning", "The trial failed", True)]
    [(hold,)] = rows(
        week.friday.db, "select finding_id from index_findings where index_id = 'kept' and severity = 'error'"
    )
    with pytest.raises(api.IndexsmithError, match="is an error, which must be corrected"):
        api.accept(hold, reason="Let it pass", db=week.friday.db)
    with pytest.raises(api.IndexsmithError, match="no finding on record"):
        api.accept("0123456789", reason="Let it pass", db=week.friday.db)


def test_a_hold_names_the_row_and_both_ways_on(week):
    document = json.loads(week.friday.output)
    [kept] = [index for index in document["indices"] if index["index_id"] == "kept"]
    assert (document["ok"], kept["status"], kept["last_date"]) == (False, "held", THU)
    assert kept["levels"] == [{"return_type": "GTR", "currency": "USD", "date": THU, "level": "100.00"}]
    message = kept["findings"][0]["message"]
    assert f"prices kept.A {MON}: close 100 became close 80" in message
    assert "--restate" in message and "--keep-history" in message and "engine" not in message
    assert "kept is held" in indexsmith("explain", "kept", THU, "--db", week.friday.db, expect=0).stdout


def test_a_kept_history_stands_through_a_later_restatement(week):
    # Half a share each, as published. Recalculated, A would have 0.625, and the last level would be 118.75.
    assert levels(week.last.db, "kept") == [100, 100, 100, 100, 105]
    query = "select status, reason, new_level from index_restatements where index_id = 'kept' and date = ?"
    assert rows(week.last.db, query, WED) == [("kept", "Too old to matter", Decimal("112.5"))]
    assert levels(week.last.db, "restated") == [100, 112.5, 112.5, 112.5, 112.5]


def test_a_rebalance_cannot_be_moved_into_a_kept_history(week):
    assert ("error", "bad_anchor", None) in findings(week.kept.db, "rescheduled")
    assert rows(week.kept.db, "select anchor_date from index_status where index_id = 'rescheduled'") == [(None,)]


def test_withdrawn_levels_stay_in_the_history_and_the_next_run_goes_on(week):
    assert levels(week.after_withdrawal, "gone") == [100, 100]
    withdrawn = "select count(*) from index_level_history where index_id = 'gone' and superseded_in is not null"
    assert rows(week.after_withdrawal, withdrawn) == [(3,)]
    assert rows(week.last.db, "select distinct status, reason from index_restatements where index_id = 'gone'") == [
        ("withdrawn", "Sent early")
    ]
    assert levels(week.last.db, "gone") == [100] * 5


def test_outputs_show_the_id_of_the_day(week):
    query = "select security_id, count(*) from index_compositions where index_id = 'renamed' group by all order by all"
    assert rows(week.last.db, query) == [("renamed.A", 3), ("renamed.B", 5), ("renamed.N", 2)]
    assert "Target weight: 75" in indexsmith("explain", "renamed", FRI, "renamed.N", "--db", week.last.db).stdout


def test_an_index_ends_and_one_is_taken_over_as_it_was(week):
    assert rows(week.last.db, "select status, last_date::varchar from index_status where index_id = 'ended'") == [
        ("ended", WED)
    ]
    query = "select distinct shares, divisor from index_compositions join index_levels using (index_id, date)"
    assert rows(week.last.db, f"{query} where index_id = 'taken_over' order by all") == [(10, 40), (30, 40)]


def test_explain_shows_an_override(week):
    assert "is set to 90: Halted" in indexsmith("explain", "price_set", THU, "--db", week.last.db, expect=0).stdout


def test_intraday_takes_the_old_id_and_leaves_out_an_ended_index(week, tmp_path):
    quotes = write_files(tmp_path, quotes="security_id,price\nrenamed.A,120") / "quotes.csv"
    lines = indexsmith("intraday", quotes, "--csv", "--db", week.last.db, expect=0).stdout.splitlines()
    # Back at Thursday's price, it is back at Thursday's level.
    assert [line for line in lines if line.startswith("renamed,") and ",115.00," in line]
    assert not [line for line in lines if line.startswith("ended,")]
