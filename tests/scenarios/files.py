"""Writes tables and definitions."""

import csv

import yaml

from reference.definition import TextLoader

COLUMNS = {
    "securities": "security_id name currency country exchange listing_country listing_date",
    "prices": "date security_id close volume",
    "fx_rates": "date base quote rate source",
    "rates": "date rate_id rate",
    "corporate_actions": "ex_date security_id type amount currency ratio other_security_id dividend_disadvantage",
    "attributes": "date security_id attribute value",
    "withholding_tax": "valid_from country rate",
    "holidays": "calendar date status",
    "market_classes": "valid_from country market_class",
    "members": "index_id date security_id",
    "instructions": "index_id date action security_id weight other_security_id effective_date",
    "disruptions": "index_id date",
    "level_adjustments": "index_id date amount",
}


def write_tables(folder, tables):
    """Rows are tuples in the order of COLUMNS, and may stop short."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        path, columns = folder / f"{name}.csv", COLUMNS[name].split()
        path.unlink(missing_ok=True)
        if rows:
            with path.open("w", encoding="utf-8", newline="") as file:
                padded = ((*row, *[None] * (len(columns) - len(row))) for row in rows)
                csv.writer(file, lineterminator="\n").writerows([columns, *padded])


class PlainDumper(yaml.SafeDumper):
    """Leaves NO and 0700 unquoted, as a user would."""

    yaml_implicit_resolvers = TextLoader.yaml_implicit_resolvers


def _as_text(value):
    if isinstance(value, dict):
        return {key: _as_text(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_text(each) for each in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def write_definition(path, rules):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = yaml.dump(_as_text(rules), Dumper=PlainDumper, sort_keys=False, default_flow_style=None, width=120)
    path.write_text(text, encoding="utf-8")
