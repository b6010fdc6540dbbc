"""Many small indices in one data folder, each with securities of its own, so that one build serves them all."""

import re
from collections import defaultdict

import yaml

from running import backtest, write_files

HEADERS = {
    "securities": "security_id,currency,country,listing_country,valid_from,exchange,listing_date",
    "prices": "date,security_id,close,volume",
    "corporate_actions": "ex_date,security_id,type,amount,ratio,other_security_id,tax_rate,ratio_basis,currency",
    "attributes": "date,security_id,attribute,value",
    "instructions": "index_id,date,action,security_id,weight,other_security_id",
    "members": "index_id,date,security_id",
    "withholding_tax": "valid_from,country,rate",
    "disruptions": "index_id,date",
    "fx_rates": "date,base,quote,rate",
}
_ID = re.compile(r"[A-Z]\d*")


class Folder:
    def __init__(self):
        self.tables, self.definitions = defaultdict(list), {}

    def add(self, table, *lines, market=""):
        """Adds CSV lines. An id such as A or B12 becomes the market's own: `market.A`."""
        for line in lines:
            cells = [_own(cell, market) for cell in line.split(",")]
            self.tables[table].append(",".join(cells + [""] * (HEADERS[table].count(",") + 1 - len(cells))))

    def define(self, index_id, definition, market):
        self.definitions[index_id] = _own(definition, market)

    def run(self, path, ok):
        for index_id, definition in self.definitions.items():
            (path / f"{index_id}.yml").write_text(yaml.safe_dump({"controls": "none"} | definition))
        write_files(path / "data", **{name: "\n".join([HEADERS[name], *rows]) for name, rows in self.tables.items()})
        # Most closes are left out, to be carried.
        last_day = max(row.partition(",")[0] for row in self.tables["prices"])
        return backtest(path / "data", path, path / "small.duckdb", ok=ok, until=last_day)


def _own(value, market):
    if isinstance(value, dict):
        return {_own(key, market): _own(item, market) for key, item in value.items()}
    if isinstance(value, list):
        return [_own(item, market) for item in value]
    return f"{market}.{value}" if isinstance(value, str) and _ID.fullmatch(value) else value
