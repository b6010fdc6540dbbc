"""The indices' pages against the tests and definitions they describe."""

import re

import pytest

from indexsmith.definitions.reader import read_indices, shipped_ids
from running import ROOT

FROM_PRICES_AND_LISTINGS = {
    *("market_cap", "free_float_market_cap", "value_traded", "days_traded", "days_listed", "months_listed"),
    *("market_class", "currency"),
}


def page(index_id):
    return (ROOT / "docs" / "indices" / f"{index_id}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("index_id", shipped_ids())
def test_every_test_that_a_page_names_exists(index_id):
    files = [ROOT / "tests" / "guidelines" / f"test_{name}.py" for name in (index_id, "demo", "limits")]
    defined = {name for file in files for name in re.findall(r"^def (test_\w+)", file.read_text("utf-8"), re.M)}
    named = set(re.findall(r"`(test_\w+)`", page(index_id)))
    assert named
    assert named - defined == set()


@pytest.mark.parametrize("index_id", shipped_ids())
def test_a_page_names_every_attribute_of_its_definition(index_id):
    definition = (ROOT / "indices" / f"{index_id}.yml").read_text(encoding="utf-8")
    fields = set(re.findall(r"\b(?:field|score|rank): ([a-z_]+)", definition)) - FROM_PRICES_AND_LISTINGS
    named = set(re.findall(r"`(\w+)`", page(index_id)))
    if "_stake" in named:
        named |= {f"{name}_stake" for name in named}
    assert fields
    assert fields - named == set()


def test_the_example_amendments_do_what_the_page_says(tmp_path):
    for number, text in enumerate(re.findall(r"```yaml\n(.*?)```", page("agtech"), re.S)):
        (tmp_path / f"example_{number}.yml").write_text(text)
    liquidity, triggers = ([index.definition, *dict(index.amended).values()] for index in read_indices([tmp_path]))
    assert [rules.selection.value_traded_months for rules in liquidity] == [3, 6, 3]
    assert [len(rules.review.triggers) for rules in triggers] == [2, 3]
