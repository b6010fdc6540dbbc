import re

import pytest
from typer.main import get_command

from indexsmith.cli import app
from running import ROOT

PAGE = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")
QUERIES = {
    section.partition("\n")[0]: re.findall(r"```sql\n(.*?)```", section, re.DOTALL)
    for section in PAGE.split("\n## ")[1:]
}
WITHOUT_ROWS = {"Restated and held levels": "The demo is a single run, so it has restated nothing."}


def test_no_query_escapes_the_test():
    assert len(QUERIES) == PAGE.count("```sql") >= 10
    assert set(WITHOUT_ROWS) <= set(QUERIES)


@pytest.mark.parametrize("heading", QUERIES)
def test_a_query_gives_rows_on_the_demo(demo, heading):
    [query] = QUERIES[heading]
    rows = demo.execute(query).fetchall()
    assert bool(rows) != (heading in WITHOUT_ROWS)
    assert all(any(cell is not None for cell in column) for column in zip(*rows, strict=True))


@pytest.mark.parametrize(("name", "command"), get_command(app).commands.items())
def test_the_reference_has_every_command_and_flag(name, command):
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    [section] = [text for text in page.split("\n## ")[1:] if name in text.partition("\n")[0].split(", ")]
    flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag.startswith("--")}
    assert flags - {"--db"} <= set(re.findall(r"--[a-z-]+", section))
