"""A backtest is a run without the publishing, whatever it skips or reuses."""

import shutil
from decimal import Decimal

import pytest

import indexsmith as package
from indexsmith import DefinitionError, IndexsmithError, Market, api, project
from indexsmith.common.progress import silent
from indexsmith.definitions.reader import shipped_ids
from indexsmith.engine import dbt_runner
from indexsmith.engine.dbt_runner import dbt_key
from outputs import fingerprints
from running import backtest, copy_project, indexsmith, rows, write_files

PAIR = {
    "id": "pair",
    "start": {"date": "2024-01-29", "level": 100},
    "currencies": ["USD"],
    "return_types": ["PR"],
    "selection": {"universe": ["A", "B"]},
    "weighting": {"scheme": "fixed", "weights": {"A": "80%", "B": "20%"}, "caps": [{"max": "90%"}]},
    "calculation": {"rounding": {"level": 2}},
}


def write_market(folder, last_a=20):
    """A doubles and B stays. On the next day C, which the committee has put in B's place, doubles."""
    return write_files(
        folder,
        securities="security_id,currency\nA,USD\nB,USD\nC,USD",
        prices=f"date,A,B,C\n2024-01-29,10,10,10\n2024-01-30,20,10,10\n2024-01-31,{last_a},10,20",
        instructions="index_id,date,action,security_id,other_security_id,effective_date\n"
        "pair,2024-01-29,replace,B,C,2024-01-30",
    )


def last_levels(db):
    return [
        level
        for (level,) in rows(db, "select arg_max(level, date) from index_levels group by index_id order by index_id")
    ]


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    return Market(write_market(tmp_path_factory.mktemp("pair")))


@pytest.mark.long
def test_on_the_demo_it_gives_every_table_of_the_run(demo_data, demo_db, tmp_path):
    assert fingerprints(backtest(demo_data, shipped_ids(), tmp_path / "b.duckdb")) == fingerprints(demo_db)


def test_it_ends_on_the_runs_day_and_has_its_findings_though_it_reads_fewer_prices(tmp_path):
    """New York is closed on the last day, and only a security beyond the index's reach shows that it has arrived."""
    data = write_files(
        tmp_path / "data",
        securities="security_id,currency,exchange\nA,USD,XNYS\nB,USD,XNYS\nC,USD,XLON",
        prices="date,A,B,C\n2024-07-01,10,10,10\n2024-07-02,10,,10\n2024-07-03,15,10,10\n2024-07-04,,,10",
    )
    index = PAIR | {"start": {"date": "2024-07-01", "level": 100}}
    tried, published = backtest(data, index, tmp_path / "b.duckdb"), tmp_path / "run.duckdb"
    assert package.run(data, index, db=published).ok
    assert rows(tried, "select max(date)::varchar from index_levels") == [("2024-07-04",)]
    assert {("late_price",), ("unexplained_jump",)} <= set(rows(tried, "select rule from index_findings"))
    assert fingerprints(tried) == fingerprints(published)


def test_a_sundays_close_is_not_mondays_and_an_old_close_at_the_start_is_a_warning(tmp_path):
    data = write_files(
        tmp_path / "data",
        securities="security_id,currency,exchange\nA,USD,24/7\nB,USD,24/7\nC,USD,XLON",
        prices="date,A,B,C\n2024-06-26,10,10,\n2024-06-27,10,,\n2024-06-28,10,10,\n2024-06-30,11,10,\n2024-07-01,,,10",
    )
    db = backtest(data, PAIR | {"start": {"date": "2024-06-27", "level": 100}}, tmp_path / "b.duckdb")
    assert rows(db, "select last_date::varchar, awaited_date::varchar from index_status") == [
        ("2024-06-28", "2024-07-01")
    ]
    assert rows(db, "select rule, security_id, date::varchar from index_findings where index_id = 'pair'") == [
        ("late_price", "B", "2024-06-27")
    ]


def test_variants_are_every_combination_and_share_the_instructions(market):
    result = market.backtest(PAIR, vary={"weighting.caps[1].max": ["60%", "90%"], "start.level": [100, 1000]})
    between = rows(result.db, "select level from index_levels where date = '2024-01-30' order by index_id")
    assert between == [(160,), (1600,), (180,), (1800,)]
    assert last_levels(result.db) == [200, 2000, 200, 2000]
    assert result.variants["pair_2"] == {"weighting.caps[1].max": "60%", "start.level": "1000"}


def test_a_result_is_not_changed_by_the_next(market):
    first, second = market.backtest(PAIR), market.backtest(PAIR | {"id": "uninstructed"}, until="2024-01-31")
    assert (last_levels(first.db), last_levels(second.db)) == ([200], [180])
    assert last_levels(market.backtest(PAIR, until="2024-01-30").db) == [180]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"weighting.caps[2].max": ["5%"]}, "there is no entry"),
        ({"weighting.caps.max": ["5%"]}, "name an entry of the list"),
        ({"weighting.cap": ["5%"]}, "cap"),
        ({"start.level": [1, 1]}, "not '1' twice"),
        ({"start.level": range(1, 1002)}, "the limit is 1,000"),
    ],
)
def test_a_bad_variation_is_refused(market, vary, message):
    with pytest.raises(DefinitionError, match=message):
        market.backtest(PAIR, vary=vary)


def test_a_variant_that_would_not_be_what_it_seems_says_so(market, tmp_path):
    amended = PAIR | {"amendments": [{"from": "2024-01-30", "calculation": {"annual_fee": "3%"}}]}
    with pytest.raises(DefinitionError, match="an amendment sets calculation.annual_fee too"):
        market.backtest(amended, vary={"calculation.annual_fee": [0, "1%"]})
    (tmp_path / "pair.yml").write_text(str(PAIR))
    [message] = (
        market.backtest({"id": "copy", "extends": str(tmp_path / "pair.yml")})
        .findings()
        .query("rule == 'unknown_index'")
        .message
    )
    assert "instructions has rows for pair, which it extends" in message
    with pytest.raises(DefinitionError, match="^mine: nmae"):
        market.backtest(PAIR | {"id": "mine", "nmae": "x"})


def test_the_command_starts_afresh_and_sees_a_changed_file(tmp_path):
    backtest(write_market(tmp_path / "data"), PAIR | {"id": "earlier"}, tmp_path / "backtest.duckdb")
    write_market(tmp_path / "data", last_a=15)
    (tmp_path / "pair.yml").write_text(str(PAIR))
    vary = ("--vary", "weighting.caps[1].max=60%,90%")
    output = indexsmith("backtest", "data", "--index", "pair.yml", *vary, cwd=tmp_path, expect=0).stdout
    # 60 x 1.5 + 40 x 2, after a high of 160; and 80 x 1.5 + 20 x 2, after 180.
    assert last_levels(tmp_path / "backtest.duckdb") == [Decimal(170), Decimal(160)]
    [line] = [line.split() for line in output.splitlines() if line.startswith("pair_2 ")]
    assert {"90%", "160.00", "60.00%", "-11.11%"} <= set(line)
    assert not (tmp_path / "indexsmith.duckdb").exists()


def test_backtests_and_published_databases_never_mix(demo_db, tmp_path):
    data, published = write_market(tmp_path / "data"), shutil.copyfile(demo_db, tmp_path / "published.duckdb")
    with pytest.raises(IndexsmithError, match="is not a backtest"):
        api.backtest(data, PAIR, db=published)
    assert published.read_bytes() == demo_db.read_bytes()
    with pytest.raises(IndexsmithError, match="must not be published"):
        package.run(data, PAIR, db=backtest(data, PAIR, tmp_path / "b.duckdb"))


@pytest.mark.parametrize("file", ["models/market/closes.sql", "macros/fx.sql", "models/market/_market.yml"])
def test_a_changed_project_is_never_served_from_a_cache(market, monkeypatch, tmp_path, file):
    monkeypatch.setattr(project, "PROJECT_DIR", copy_project(tmp_path))
    monkeypatch.setattr(project.engine_digest, "__defaults__", (tmp_path,))
    before = dbt_key()
    with (tmp_path / file).open("a") as changed:
        changed.write("\n")
    assert dbt_key() != before
    with pytest.raises(IndexsmithError, match="load it again"):
        market.backtest(PAIR)


@pytest.mark.parametrize("library", ["dbt-core", "dbt-adapters", "dbt-common", "dbt-duckdb", "duckdb"])
def test_nor_is_a_changed_library(monkeypatch, library):
    before, installed = dbt_key(), dbt_runner.version
    monkeypatch.setattr(dbt_runner, "version", lambda name: "99" if name == library else installed(name))
    assert dbt_key() != before


def test_a_build_in_which_dbt_selected_nothing_fails(market, monkeypatch, tmp_path):
    result, invoke = market.backtest(PAIR), dbt_runner._invoke
    db = shutil.copyfile(result.db, tmp_path / "indexsmith.duckdb")

    def with_stray_setting(command, *arguments, **options):
        """As when dbt reads a .env file, which it does after the harness has hidden the user's settings."""
        if command[0] == "build":
            command = [*command, "--exclude", "package:indexsmith"]
        return invoke(command, *arguments, **options)

    monkeypatch.setattr(dbt_runner, "_invoke", with_stray_setting)
    with pytest.raises(IndexsmithError, match="dbt built nothing, so nothing was published"):
        dbt_runner.build(db, silent, (), target="lean")
