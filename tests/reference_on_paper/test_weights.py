"""The reference's caps, price weighting and reading on the fixing day."""

import pytest

from reference_on_paper.cases import Case, each, near


@pytest.mark.parametrize(
    ("sizes", "caps", "percentages"),
    [
        ([40, 30, 30], "{max: 35%, when_above: 40%}", [40, 30, 30]),
        ([42, 29, 29], "{max: 35%, when_above: 40%}", [35, 32.5, 32.5]),
        # The second cap acts only because the first lifts B and C to 58.5%.
        ([50, 25, 20, 5], "{max: 35%}, {per: sector, max: 50%, when_above: 55%}", [35, 250 / 9, 200 / 9, 15]),
        ([50, 25, 20, 5], "{max: {field: limit}}", [40, 25, 28, 7]),
        ([50, 25, 20, 5], "{max: {field: limit, times: 1.1}}", [44, 27.5, 22.8, 5.7]),
        # The limits add up to 2.65, so the multiples give A 16% and B 10%.
        ([50, 25, 20, 5], "{max: {share_of: limit, times: 1.06}}", [16, 10, 40, 34]),
        ([50, 25, 20, 5], "{max: {share_of: limit, times: 0.53}, relax: {step: 0.53, up_to: 3}}", [16, 10, 40, 34]),
        ([30, 20, 18, 16, 16], "{above: 19%, total: 45%, when_above: 50%}", [30, 20, 18, 16, 16]),
        # B has room for 15% only, and so joins the others.
        ([30, 22, 18, 15, 15], "{above: 20%, total: 45%, others_max: 18%}", [30, 18, 18, 17, 17]),
        ([30, 25, 18, 15, 12], "{above: 20%, total: 52%, others_max: 18%}", [30, 22, 18, 50 / 3, 40 / 3]),
        # Nothing crosses the total, but B is above the others' cap.
        ([32, 20, 16, 16, 16], "{above: 20%, total: 45%, others_max: 18%}", [32.8, 18, 16.4, 16.4, 16.4]),
        ([36, 24, 18, 11, 11], "{largest: 2, total: 50%}", [30, 20, 20, 15, 15]),
        ([36, 24, 18, 11, 11], "{largest: 2, total: 50%, others_max: 18%}", [30, 20, 18, 16, 16]),
        ([36, 24, 18, 11, 11], "{largest: 2, total: 60%, others_max: 15%}", [36, 24, 18, 11, 11]),
        # Scaled alone, B would have 13.75%, and three names at that cannot hold 45%.
        ([60, 20, 10, 5, 5], "{largest: 2, total: 55%}", [40, 15, 15, 15, 15]),
        # D's own limit is 10%, so neither of the first two steps can hold.
        ([60, 20, 10, 5, 5], "{largest: 2, total: 55%}, {subset: d, max: 10%}", [27.5, 27.5, 70 / 3, 10, 35 / 3]),
    ],
)
def test_a_cap(tmp_path, sizes, caps, percentages):
    attributes = each("08", "limit", A=0.4, B=0.25, C=1, D=1) + each("08", "sector", A="x", B="y", C="y", D="z")
    case = Case(
        tmp_path,
        each("08", **dict(zip("ABCDE", sizes, strict=False))),
        attributes=attributes,
        subsets="{d: {field: sector, in: [z], if_missing: exclude}}",
        weighting=f"{{scheme: field, field: close, caps: [{caps}]}}",
    )

    assert [100 * weight for weight in case.targets().values()] == near(percentages)


@pytest.mark.parametrize(
    ("read_on", "shares"),
    [("selection_day", {"A": 25, "B": 50, "C": 100}), ("fixing_day", {"A": 36, "B": 128 / 3, "C": 256 / 3})],
)
def test_sizes_and_caps_are_read_on_the_day_named(tmp_path, read_on, shares):
    """A doubles between the two days. The index then has 1250, and A would have 40% without its cap."""
    case = Case(
        tmp_path,
        each("08", A=6.25, B=6.25, C=6.25) + " 16,A,12.5",
        attributes=each("08", "shares_outstanding", A=1, B=1, C=2),
        schedule="{rebalance: {months: [1], day: 19}, selection: {days_before: 4}, fixing: {days_before: 2}}",
        weighting=f"{{scheme: market_cap, read_on: {read_on}, caps: [{{max: {{field: limit}}}}]}}",
        fields="{limit: 1 - 64% * (close - 6.25) / 6.25}",
    )

    assert case.shares(22) == near(shares)


@pytest.mark.parametrize(
    ("actions", "orders", "close", "members", "divisor"),
    [
        ("09,A,split,,2", "", 30, "AB", 0.7),
        ("09,A,cash_dividend,10 09,A,rights,30,1", "", 40, "AB", 0.8),
        ("09,A,spin_off,,0.5,C", "", 50, "AB", 0.9),
        ("09,A,merger,,1.5,B", "", 60, "B", 0.4),
        ("", "09,add,C", 60, "ABC", 1.2),
        ("", "09,replace,A,,C", 60, "BC", 0.6),
    ],
)
def test_under_price_weighting_only_the_divisor_moves(tmp_path, actions, orders, close, members, divisor):
    prices = each("08", A=60, B=40, C=20) + each("09", A=close)
    case = Case(tmp_path, prices, actions, "", orders, selection="{universe: [A, B]}", weighting="{scheme: price}")

    assert case.shares(10) == near(dict.fromkeys(members, 1e7))
    assert (case.divisor(10), case.level(10)) == near((divisor * 1e6, 1000))


def test_price_weighting_values_a_when_issued_share_at_the_previous_close(tmp_path):
    prices = each("08", A=60, B=40, C=20) + each("09", A=50, C=30)
    case = Case(tmp_path, prices, "09,A,spin_off,,0.5,C", selection="{universe: [A, B]}", weighting="{scheme: price}")

    assert case.divisor(9) == near(900_000)


def test_price_weighting_reinvests_at_the_close_what_a_dividend_takes_off_the_price(tmp_path):
    """Without its dividend A would open at 45, and with it at 40."""
    case = Case(
        tmp_path,
        each("08", A=60, B=40) + each("09", A=40, B=57),
        "09,A,cash_dividend,10 09,A,rights,30,1",
        weighting="{scheme: price}",
        calculation="{dividend_formula: ex_price}",
    )

    assert case.level(9) == near(1000 * (97 + 5) / 85)
