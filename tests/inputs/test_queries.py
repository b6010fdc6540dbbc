"""A user's own query: the manual's recipes as printed, what it sees, and what it cannot do."""

import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import duckdb
import pytest

from indexsmith.inputs import read_quotes
from indexsmith.inputs.sources import sandbox
from inputs.folders import PRICES, jan, warehouse, workbook, write
from running import ROOT

SECURITIES = "security_id,currency\nACME,EUR\n10001,USD\n"
RECIPES = {
    "An exchange's daily file with several series": ("prices.csv", [(jan(15), "ACME", 52.5, None)]),
    "CRSP's negative and zero closes": ("prices.csv", [(jan(15), "10001", 8.25, 0), (jan(17), "10001", 8.5, 300)]),
    "A date in the file's name": ("prices/EQ150124.csv", [(jan(15), "ACME", 52.5, None)]),
    "A file with no header": ("prices/acme.csv", [(jan(15), "ACME", 52.5, 400)]),
    "Metadata rows under the header": ("fx_rates/EURUSD.csv", [(jan(15), "EUR", "USD", 1.0945, None)]),
}


def printed(heading):
    section = (ROOT / "docs/inputs.md").read_text(encoding="utf-8").split(f"### {heading}\n")[1].split("\n#")[0]
    return dict(re.findall(r"```(\w+)\n(.*?)```", section, re.S))


def query(sql, more=""):
    return f"prices:\n  query: |\n    {sql}\n  {more}"


@pytest.mark.parametrize("heading", RECIPES)
def test_a_recipe_reads_the_file_whose_refusal_points_to_it(db, heading):
    (name, expected), recipe = RECIPES[heading], printed(heading)
    table = re.split("[./]", name)[0]
    files = {"securities": SECURITIES, name: recipe["csv"]}
    if table != "prices":
        files["prices"] = "date,ACME\n2024-01-15,1\n"
    assert "see the recipes in docs/inputs.md" in db.refusal(files)
    db.load(files, settings=recipe["yaml"])
    assert db.rows(table) == expected


def test_the_recipe_for_a_warehouse(db):
    warehouse(
        db.root / "warehouse.duckdb",
        """create table securities as select 'A' as ticker, 'EUR' as currency; create schema eod;
        create table eod.quotes as
        from (values (date '2024-01-15', 'A', 1.234, true), (date '2024-01-15', 'A', 9, false))
            as quotes (day, ric, px, is_final)""",
    )
    db.load_only({"settings": printed("A warehouse with other names")["yaml"]})
    assert db.rows("prices") == [(jan(15), "A", 1.234, None)]


def test_files_of_all_formats_meet_by_heading_and_join_a_database(db):
    warehouse(db.root / "ids.duckdb", "create table ids as select '007' as code, 'A' as security_id")
    duckdb.sql("select 12.5 as px, '007' as code, date '2024-01-17' as date").write_parquet(str(db.root / "p"))
    files = {
        "in/1.csv": 'date,code,px,"odd""one"\n2024-01-15, 007 ,10.5,\n\n',
        "in/2.xlsx": workbook({"x": [["CODE", "px", "date"], ["007", 1.234, jan(16)]]}),
        "in/3.parquet": (db.root / "p").read_bytes(),
    }
    more = "files: in/*\n  database: ../ids.duckdb\n  columns: {close: px}"
    report = db.load(files, prices=None, settings=query("from files join ids using (code);", more))
    assert db.rows("prices", "date, close") == [(jan(15), 10.5), (jan(16), 1.234), (jan(17), 12.5)]
    assert {file.path: file.rows for file in report.files if file.path in files} == dict.fromkeys(files, 1)


def test_a_query_does_not_settle_what_its_file_leaves_open(db):
    message = db.refusal(prices="date;A\n2024-01-15;1.234\n", settings=query("select date, A from files"))
    assert "(query of prices), row 1: '1.234' is ambiguous" in message


def test_a_snapshot_takes_a_query(db):
    files = {
        "now.csv": "ticker,cents\nA,150\n",
        "settings": "quotes: {query: 'select ticker, cents::int / 100 as last from files'}",
    }
    assert read_quotes(db.con, write(db.root, files) / "now.csv") == ([("A", 1.5)], [])


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("select *, 5 as close from files", "more than one column is named 'close'"),
        ("select clos from files", "clos"),
        ("from files; from files", "exactly one SELECT"),
        ("copy files to '{root}/new.csv'", "exactly one SELECT"),
        ("attach '{root}/new.duckdb'", "exactly one SELECT"),
        ("load json", "exactly one SELECT"),
        ("set enable_external_access = true", "exactly one SELECT"),
        ("with gone as (delete from files returning *) from gone", "exactly one SELECT"),
        ("from '{root}/other.csv'", "only the `files` and the `database` that its entry names"),
        ("from files where exists (from read_csv('{root}/other.csv'))", "'read_csv' cannot be used"),
        ("from enable_logging(storage = 'file', storage_path = '{root}/new.csv')", "'enable_logging' cannot be used"),
        ("from _in_securities", "does not exist"),
    ],
)
def test_what_a_query_cannot_do(db, sql, cause):
    write(db.root, {"other": PRICES})
    message = db.refusal(settings=query(sql.format(root=db.root)))
    assert "(query of prices): " in message and cause in message
    assert not list(db.root.glob("new.*"))


def test_the_locked_instance_refuses_a_url_and_keeps_its_settings(tmp_path):
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def handle(self):
            requests.append(self.client_address)

    with HTTPServer(("127.0.0.1", 0), Handler) as server, sandbox.open_sandbox(tmp_path) as con:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        sandbox.lock(con, tmp_path / "result")
        try:
            with pytest.raises(duckdb.PermissionException):
                con.execute(f"from read_csv('http://127.0.0.1:{server.server_port}/prices.csv')")
        finally:
            server.shutdown()
        with pytest.raises(duckdb.Error, match="locked"):
            con.execute("set memory_limit = '9 GB'")
    assert requests == []


@pytest.mark.parametrize(
    ("limit", "value", "sql", "cause"),
    [
        ("MAX_SECONDS", 0.2, "select sum(hash(range)) from range(10000000000)", "limit of 0.2 seconds"),
        ("MAX_MEMORY", "64 MB", "select hash(range) from range(30000000)", "limit of 64 MB of memory"),
    ],
)
def test_a_query_stops_at_its_limits(db, monkeypatch, limit, value, sql, cause):
    monkeypatch.setattr(sandbox, limit, value)
    assert cause in db.refusal(settings=query(sql))
