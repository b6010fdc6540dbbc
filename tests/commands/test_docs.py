import re
from typing import Any

import pytest
from typer.main import get_command

from indexsmith.cli import app
from indexsmith.common.safe_yaml import read_mapping, read_value
from indexsmith.definitions.reader import merged, read_indices
from indexsmith.definitions.stacking import stack
from running import ROOT

PAGE = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")
QUERIES = {
    section.partition("\n")[0]: re.findall(r"```sql\n(.*?)```", section, re.DOTALL)
    for section in PAGE.split("\n## ")[1:]
}
WITHOUT_ROWS = {"Restated and held levels": "The demo is a single run, so it has restated nothing."}
DEFINITIONS = (ROOT / "docs" / "definitions.md").read_text(encoding="utf-8")
GALLERY = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
YAML_BLOCK = r"```yaml\n(.*?)```"
BLOCKS = re.findall(YAML_BLOCK, DEFINITIONS, re.DOTALL)
OVERLAYS = re.findall(YAML_BLOCK, (ROOT / "docs" / "overlays.md").read_text(encoding="utf-8"), re.DOTALL)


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


@pytest.mark.parametrize("block", BLOCKS, ids=lambda block: block.partition(":")[0])
def test_a_block_of_the_definition_reference_is_valid(block):
    # The page opens with a minimal definition.
    minimal, keys = read_value(BLOCKS[0], "definitions.md"), read_value(block, "definitions.md")
    assert read_indices([keys if "extends" in keys else merged(minimal, keys)])


@pytest.mark.parametrize("block", OVERLAYS, ids=lambda block: block.partition(":")[0])
def test_a_block_of_the_page_on_overlays_is_valid(block):
    # The page opens with a whole definition, whose overlay gives way to the block's.
    first, keys = read_value(OVERLAYS[0], "overlays.md"), read_value(block, "overlays.md")
    del first["leverage"]
    assert stack(read_indices(["agtech", {"id": "example"} | first | keys]))


def is_excerpt(part: Any, whole: Any) -> bool:
    if isinstance(part, dict):
        return all(key in whole and is_excerpt(value, whole[key]) for key, value in part.items())
    return all(item in whole for item in part) if isinstance(part, list) else part == whole


def test_the_gallery_quotes_every_example():
    folder = ROOT / "indices" / "examples"
    shown = dict(re.findall(rf"\(\.\./indices/examples/([\w.]+)\).*?{YAML_BLOCK}", GALLERY, re.DOTALL))
    assert shown.keys() == {path.name for path in folder.iterdir()}
    for name, block in shown.items():
        assert is_excerpt(read_value(block, name), read_mapping(folder / name)), name
