"""Small data folders, written and loaded on the spot."""

import io
from datetime import date

import duckdb
import pytest
import xlsxwriter

from indexsmith.errors import InputError
from indexsmith.inputs import load_folder

SECURITIES = "security_id,currency\nA,EUR\nB,USD\n"
PRICES = "date,security_id,close\n2024-01-15,A,10\n2024-01-16,A,11\n2024-01-15,B,20\n2024-01-16,B,21\n"


def jan(day):
    return date(2024, 1, day)


def outcome(report):
    return report.is_whole_history, report.added, report.corrected, report.withdrawn


def noted(report, words):
    return any(words in note for note in report.notes)


def write(folder, files):
    """Files by name; a name without an extension is a CSV file, and None leaves the file out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        if content is not None:
            path = folder / (name if "." in name else f"{name}.yml" if name == "settings" else f"{name}.csv")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def warehouse(path, sql):
    with duckdb.connect(path) as con:
        con.execute(sql)
    return path


def workbook(sheets, finish=lambda book, sheet: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(book, sheet)
    return content.getvalue()


class Database:
    def __init__(self, con, root):
        self.con, self.root, self.loads = con, root, 0

    def load_only(self, files, index_ids=(), replace=None, **options):
        self.loads += 1
        folder = write(self.root / f"load{self.loads}", files)
        return load_folder(self.con, folder, load_id=self.loads, index_ids=index_ids, replace=replace, **options)

    def load(self, files=None, **more):
        """Loads the files, with the usual securities and prices unless they are given."""
        files = {**(files or {}), **more}
        usual = {"securities": SECURITIES, "prices": PRICES}
        given = {name.replace("/", ".").split(".")[0].lower() for name in files}
        return self.load_only({name: text for name, text in usual.items() if name not in given} | files)

    def refusal(self, files=None, **more):
        with pytest.raises(InputError) as caught:
            self.load(files, **more)
        return str(caught.value)

    def daily_refusal(self, files, **options):
        """Of a load of these files alone, which must leave the database as it was."""
        before = self.everything()
        with pytest.raises(InputError) as caught:
            self.load_only(files, **options)
        assert self.everything() == before
        return str(caught.value)

    def rows(self, table, columns="*", schema="input"):
        return self.con.execute(f"select {columns} from {schema}.{table} order by all").fetchall()

    def everything(self):
        tables = self.con.execute("select schema_name, table_name from duckdb_tables()").fetchall()
        return {(schema, table): self.rows(table, schema=schema) for schema, table in tables}
