"""Writes the files that tests in several folders start from."""

import csv
import lzma
from pathlib import Path

import yaml


def write_csv(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(rows)
    return path


def write_tables(folder, tables):
    for name, rows in tables.items():
        write_csv(folder / f"{name}.csv", rows)


def write_definitions(folder, base, definitions):
    """The files are numbered, since an id need not be fit for a file's name."""
    folder.mkdir()
    for number, definition in enumerate(definitions):
        (folder / f"{number}.yml").write_text(yaml.safe_dump(base | definition))


def write_format(version, db):
    """A database as the release of that format left it."""
    packed = Path(__file__).parent / "operations" / f"format_{version}.duckdb.xz"
    db.write_bytes(lzma.decompress(packed.read_bytes()))
    return db
