"""Seeded random indices on a hostile little market, all in one build, against the reference calculation."""

import os

import duckdb
import pytest

from comparing import differences
from indexsmith import api
from indexsmith.definitions.reader import read_indices
from outputs import fingerprints
from reference import Market, calculate
from reference.definition import Definition
from running import backtest, indexsmith, rows
from scenarios import write_overlays, write_scenarios
from scenarios.ablations import BLOCKS, OVERLAY_ABLATIONS, without_block

SEED, COUNT = int(os.environ.get("INDEXSMITH_SEED", 1)), 60
OVERLAYS = 22


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("scenarios")


@pytest.fixture(scope="module")
def known():
    """The reference's results so far, by id."""
    return {}


@pytest.fixture(scope="module")
def drawn(folder, known):
    """(the market, the baskets and then the overlays, a function from a definition to the reference's result)."""
    definitions = write_scenarios(folder, SEED, COUNT)
    definitions += write_overlays(folder, SEED, definitions)
    assert len(definitions) == COUNT + OVERLAYS
    market = Market(folder / "data")

    def expected(definition):
        if definition.stem not in known:
            known[definition.stem] = calculate(market, definition, known=known)
        return known[definition.stem]

    return market, definitions, expected


@pytest.fixture(scope="module")
def built(folder, drawn):
    # Every twentieth basket, and some of the overlays, are meant to fail part of the way.
    indexsmith("run", folder / "data", "--index", folder / "indices", "--db", folder / "s.duckdb", expect=1)
    with duckdb.connect(folder / "s.duckdb", read_only=True) as con:
        yield con, *drawn[:2]


@pytest.mark.parametrize("number", range(COUNT + OVERLAYS))
def test_every_figure_equals_the_reference(built, drawn, number):
    _, definitions, expected = drawn
    definition = definitions[number]
    assert differences(built[0], definition.stem, definition, expected(definition)) == []


@pytest.mark.skipif(SEED != 1, reason="another seed need not draw every block")
@pytest.mark.parametrize("block", [*BLOCKS, *OVERLAY_ABLATIONS])
def test_each_block_is_drawn_and_moves_a_level(drawn, known, tmp_path, block):
    market, definitions, expected = drawn

    def acts_in(definition):
        for name in Definition(definition).indices:
            expected(definition.with_stem(name))
        result = without_block(block, market, definition, tmp_path, known)
        return result and any(
            abs(level - days.get(day, level)) > 1e-9
            for series, days in expected(definition).levels.items()
            for day, level in result.levels[series].items()
        )

    assert any(map(acts_in, definitions[COUNT:] if block in OVERLAY_ABLATIONS else definitions[:COUNT]))


@pytest.mark.skipif(SEED != 1, reason="another seed need not draw every case")
def test_indices_are_carried_disrupted_and_stopped_with_their_underlyings(drawn):
    market, definitions, expected = drawn
    results = {definition.stem: expected(definition) for definition in definitions[COUNT:]}
    parts = [
        (day, part)
        for result in results.values()
        for days in result.parts.values()
        for day, parts in days.items()
        for part in parts.values()
    ]
    assert any(part.level_date < day for day, part in parts)
    assert any(part.fx_rate != 1 for _, part in parts)
    assert any(result.unpublished and not market.disruptions[name] for name, result in results.items())
    failed = {name for name, result in results.items() if result.failure}
    assert failed == {"on_no_forward", "on_spent", "on_stopped", "on_outlived"}


def test_adjustments_chain_from_one_close_to_the_next(built):
    """Replaying index_adjustments gives index_compositions: no change of shares goes without a row."""
    [(compared, unexplained)] = (
        built[0]
        .execute("""
        with changes as (
            select *, date + if(sequence > 300, 1, 0) as counts_from
            from index_adjustments
            where security_id is not null
        ),
        latest as (
            select index_id, return_type, currency, security_id, counts_from,
                last(shares_after order by date, sequence) as shares
            from changes
            group by all
        )
        select count(*), count(*) filter (where not abs(held.shares - latest.shares) <= 1e-12 * held.shares)
        from index_compositions as held
        asof join latest
            on held.index_id = latest.index_id and held.return_type = latest.return_type
            and held.currency = latest.currency and held.security_id = latest.security_id
            and held.date >= latest.counts_from
    """)
        .fetchall()
    )
    assert compared > 100_000
    assert unexplained == 0


@pytest.mark.parametrize("column", ["total", "earned"])
def test_contributions_add_up_to_the_change_in_level(built, column):
    [(compared, largest)] = (
        built[0]
        .execute(f"""
        with levels as (
            select *, lag(date) over days as previous, level - lag(level) over days as change
            from index_levels
            window days as (partition by index_id, return_type, currency order by date)
        ),
        moves as (
            select index_id, return_type, currency, date, sum({column}) as total from index_contributions group by all
        ),
        gaps as (
            select abs(sum(moves.total) - levels.change) - 1.0001 * coalesce(pow(10, -level_places), 1e-8) as excess
            from levels
            join index_status using (index_id)
            join moves
                on (levels.index_id, levels.return_type, levels.currency)
                = (moves.index_id, moves.return_type, moves.currency)
                and moves.date > levels.previous and moves.date <= levels.date
            group by levels.index_id, levels.return_type, levels.currency, levels.date, levels.change, level_places
        )
        select count(*), max(excess) from gaps
    """)
        .fetchall()
    )
    assert compared > 30_000
    assert largest <= 0


@pytest.mark.long
def test_a_backtest_gives_every_table_of_the_run(built, folder):
    db = backtest(folder / "data", folder / "indices", folder / "backtest.duckdb", ok=False)
    assert fingerprints(db) == fingerprints(folder / "s.duckdb")


@pytest.mark.long
def test_runs_in_steps_give_every_table_of_one_run(drawn, folder):
    indices = [index.content | {"controls": "none"} for index in read_indices([folder / "indices"])]
    whole, db = backtest(folder / "data", indices, folder / "whole.duckdb", ok=False), folder / "steps.duckdb"
    within_phases = """
        select distinct date from index_levels join index_schedule using (index_id)
        where date > effective_date and date < phased_until order by date
    """
    days = [day for (day,) in rows(whole, within_phases)]
    for until in (days[len(days) // 3], days[2 * len(days) // 3], None):
        assert api.run(folder / "data", indices, db=db, until=until).unexplained_tests == []
    ours, expected = fingerprints(db), fingerprints(whole)
    assert {name for name in expected if ours[name] != expected[name]} <= {"index_status"}


def with_underlyings(definition):
    return {definition}.union(
        *(with_underlyings(definition.with_stem(name)) for name in Definition(definition).indices)
    )


@pytest.mark.long
def test_an_index_alone_equals_itself_among_others(built, folder):
    """Alone, it lacks most features, so their models are skipped; and it finds the tables of the one before it."""
    con, _, definitions = built
    market = api.Market(folder / "data")
    tables = ["levels", "compositions", "selections", "adjustments", "reviews", "limits", "schedule"]
    for definition in definitions[:COUNT:10] + definitions[COUNT::8]:
        alone = market.backtest(sorted(with_underlyings(definition)))
        for table in (*tables, "exposures", "underlyings", "hedges"):
            query = f"select columns(lambda c: c != 'run_id') from index_{table} where index_id = ? order by all"
            assert rows(alone.db, query, definition.stem) == con.execute(query, [definition.stem]).fetchall(), table
