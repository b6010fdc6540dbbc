"""nai on the demo."""

import pytest

from .index import Index, close_to, places, rounds_to, scaled

SECTION_2_1 = {
    *("DE0005066203", "BMG112401010", "FR0000061129", "AT0000737705", "CA13605E1016", "JP3783600004"),
    *("US2788651006", "US2926591098", "US36268Q1031", "SE0000232175", "US4576671030", "US4586651063"),
    *("US48282T1043", "JP3270000007", "AT0000938204", "US60855R1005", "US6866881021", "JP3973400009"),
    *("JP3358000002", "DE0007218406", "DE0005108401", "US8552441094", "US8581552036", "DE000A0LR936"),
    *("SE0000112724", "NO0005668905", "NL0000440204", "US9111631035", "DK0010268606", "AU000000WBC1"),
}
ECOLAB = "US2788651006"


@pytest.fixture
def index(demo):
    return Index(demo, "nai", "PR", "USD")


def test_every_weekday_has_a_level(index):
    assert index.closed_weekdays(2024) == []


def test_the_launch_universe_joins_as_it_gets_prices(index):
    assert len(index.members("1997-04-01")) == 20
    assert index.changes("1997-04-01", "1997-12-15") == ({"DE0005066203"}, set())
    assert index.targets("2007-12-15") == close_to(dict.fromkeys(SECTION_2_1, 1 / 30))


def test_the_adjustment_day_is_the_last_full_session_of_all_members(index):
    # Frankfurt is closed on the 31st, and closes early on its last session of the year.
    assert [(selection, adjustment) for _, selection, _, adjustment in index.schedule("2018-01-01", "2025-12-31")] == [
        ("2018-12-15", "2018-12-27"),
        ("2019-12-15", "2019-12-27"),
        ("2020-12-15", "2020-12-29"),
        ("2021-12-15", "2021-12-29"),
        ("2022-12-15", "2022-12-29"),
        ("2023-12-15", "2023-12-28"),
        ("2024-12-15", "2024-12-27"),
        ("2025-12-15", "2025-12-29"),
    ]


def test_the_committees_list_is_taken_up_and_otherwise_the_members_stay(index):
    assert index.changes("2009-12-15", "2010-12-15") == ({"ENV05", "ENV06"}, {"DE0007218406", "DE0005108401"})
    assert index.targets("2011-12-15") == close_to(dict.fromkeys(index.members("2010-12-15"), 1 / 30))


def test_a_list_after_15_december_waits_a_year(index):
    assert index.changes("2021-12-15", "2022-12-15") == (set(), set())
    assert index.changes("2022-12-15", "2023-12-15") == ({"ENV11"}, {"ENV06"})


def test_missing_data_on_a_criterion_is_a_warning(index):
    (finding,) = [finding for finding in index.findings("warning") if finding.rule == "requirement"]
    assert (finding.date, finding.security_id) == ("2019-12-15", "ENV10")
    assert "ENV10" in index.members("2019-12-15")


def test_weights_are_equal_at_the_eurofx_rates(demo):
    index, day = Index(demo, "nai", "PR", "EUR"), "2024-12-27"
    query = """
        select security_id, if(currency = 'GBp', 0.01, 1) / coalesce(rate::double, 1) from input.securities
        left join input.fx_rates on quote = upper(currency) and source = 'eurofx' and date = ?
    """
    eurofx, old = dict(index.rows(query, day)), index.held(day)
    closing_value_of_one_euro = {name: held.fx_rate / eurofx[name] for name, held in old.items()}
    assert closing_value_of_one_euro[ECOLAB] != rounds_to(1, 4)
    worth = sum(index.values(day).values())
    expected = {
        n: worth * part / (old[n].price * old[n].fx_rate) for n, part in scaled(closing_value_of_one_euro).items()
    }
    assert {name: held.shares for name, held in index.held("2024-12-30").items()} == rounds_to(expected, 6)


@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_the_level_has_two_places_and_shares_six(demo, currency):
    index, day = Index(demo, "nai", "PR", currency), "2025-12-31"
    assert float(index.level(day)) == rounds_to(sum(index.values(day).values()), 2)
    assert places(level for (level,) in index.of_series("level", "levels")) == 2
    assert places(held.shares for held in index.held(day).values()) == 6


def test_only_a_special_dividend_is_reinvested_and_net(index):
    # Two regular dividends lie on either side of it.
    first, before, after, last = (index.held(f"2004-{day}")[ECOLAB] for day in ("01-02", "06-14", "06-15", "12-15"))
    net = 0.7 * index.action(ECOLAB, "special_dividend", "amount")
    assert after.shares == rounds_to(before.shares * before.price / (before.price - net), 6)
    assert (first.shares, last.shares) == (before.shares, after.shares)


@pytest.mark.parametrize(
    ("name", "event", "due", "after", "successor"),
    [
        pytest.param("ENV01", "2012-05-14", "2012-05-23", "2012-05-24", "ENV07", id="named on 21 May"),
        pytest.param("ENV05", "2025-11-19", "2025-11-25", "2025-11-26", "ENV12", id="on a given date"),
    ],
)
def test_a_successor_takes_over_the_frozen_value(index, name, event, due, after, successor):
    frozen = index.held(due)[name]
    assert (frozen.price, frozen.status) == (index.held(event)[name].price, "frozen")
    assert set(index.held(due)) ^ set(index.held(after)) == {name, successor}
    condition = "previous_date = ? and security_id = ?"
    ((shares, price),) = index.of_series("shares, price * fx_rate", "opening_compositions", condition, due, successor)
    assert shares == rounds_to(index.values(due)[name] / price, 6)


def test_without_a_successor_the_price_is_frozen_until_the_adjustment_day(index):
    query = "select close::double from input.prices where security_id = 'ENV04' and date in (?, ?) order by date"
    (at_event,), (later,) = index.rows(query, "2016-10-10", "2016-12-29")
    assert index.held("2016-12-29")["ENV04"].price == at_event != later
    assert "ENV04" not in index.held("2016-12-30")


def test_an_insolvent_member_stays_at_zero_until_the_adjustment_day(index):
    # Insolvent on 16 September, last traded on the 20th.
    assert index.held("2013-09-20")["ENV02"].price > 0
    assert [index.held(day)["ENV02"].price for day in ("2013-09-23", "2013-12-27")] == [0, 0]
    assert "ENV02" not in index.held("2013-12-30")


def test_disrupted_days_have_no_level_for_at_most_eight_days(index):
    assert index.closed_weekdays(2001) == ["09-11", "09-12", "09-13", "09-14"]
    # This one lasts until the 25th.
    assert index.days("2011-03-11", "2011-03-25") == ["2011-03-11", "2011-03-24", "2011-03-25"]
