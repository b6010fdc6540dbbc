"""The cases of meeting_events and methodology_events, all in one build."""

from collections import defaultdict

import pytest

from engine import meeting_events, methodology_events
from engine.meeting_events import REVIEWED, THEMED
from running import asking
from small_indices import Folder

CASES = meeting_events.CASES | methodology_events.CASES


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    folder = Folder()
    folder.add("withholding_tax", "2000-01-01,DE,25%", "2000-01-01,US,60%")
    folder.add("fx_rates", "2024-03-04,EUR,HRK,8")
    for name, case in CASES.items():
        case.add_to(folder, name)
    with asking(folder.run(tmp_path_factory.mktemp("meeting"), ok=False)) as ask:
        yield ask


def weights(ask, name, day, view="index_compositions"):
    query = f"select split_part(security_id, '.', 2), weight from {view} where index_id = ? and date = ? order by 1"
    return dict(ask(query, name, f"2024-{day}"))


@pytest.mark.parametrize("name", CASES)
def test_the_level_weights_and_findings_are_those_on_paper(ask, name):
    case = CASES[name]
    findings = ask("select rule, message from index_findings where index_id = ? and rule != 'stale_price'", name)
    assert sorted({rule for rule, _ in findings}) == sorted(case.findings), findings
    assert case.says in " ".join(message for _, message in findings)
    if case.level:
        levels = ask(
            "select level::double from index_levels where index_id = ? and date = ?", name, f"2024-{case.level[0]}"
        )
        assert levels == [(pytest.approx(case.level[1], rel=1e-12),)]
    if case.weights:
        assert weights(ask, name, case.weights[0]) == pytest.approx(case.weights[1], rel=1e-11)


@pytest.mark.parametrize("name", THEMED)
def test_themes_hold_the_companies_that_the_buffers_give(ask, name):
    query = """
        select theme, list(split_part(security_id, '.', 2) order by security_id)
        from index_selections
        where index_id = ? and selection_date = '2024-05-03' and is_selected
        group by theme
    """
    assert dict(ask(query, name)) == THEMED[name][1]


@pytest.mark.parametrize("name", REVIEWED)
def test_a_review_gives_the_weights_on_paper(ask, name):
    found = defaultdict(list)
    for security, weight in weights(ask, name, "09-03").items():
        found[security[0]].append(pytest.approx(weight, rel=1e-11))
    assert found == REVIEWED[name][1]


@pytest.mark.parametrize(
    ("name", "eve", "after"),
    [
        ("exit_is_capped_again", "08-20", "08-22"),
        ("exit_after_fixing", "08-20", "08-22"),
        ("successor_displaces_the_last", "08-20", "08-22"),
        ("successor_of_one_frozen_before", "08-29", "09-02"),
        ("review_and_a_joiner", "08-29", "09-03"),
        ("removed_successor", "08-29", "09-03"),
        ("removal_alone", "08-29", "09-03"),
    ],
)
def test_the_pro_forma_composition_announces_what_takes_effect(ask, name, eve, after):
    announced = weights(ask, name, eve, "index_pro_forma_compositions")
    assert len(announced) > 1
    assert announced == pytest.approx(weights(ask, name, after), rel=1e-11)
