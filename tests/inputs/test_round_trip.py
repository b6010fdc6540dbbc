"""Seeded property: a random table written in a random dialect loads as itself."""

import csv
import gzip
import io
import random
from datetime import date, timedelta

import pytest

DATE_FORMS = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "serial"]
DATE_FORMS += ["%Y-%m-%d 00:00:00+09:00", "%Y-%m-%dT23:30:00-05:00"]
NUMBER_FORMS = [("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\u00a0", ",")]
HEADINGS = [("date", "security_id", "close", "volume"), ("Datum", "WKN", "Schlusskurs", "Stück")]
HEADINGS += [("Trade Date", "Symbol", "Close/Last", "Vol.")]


def random_prices(rng, ids):
    """The 28th and a close with cents show which way a file's dates and numbers go."""
    start = date(rng.randint(1995, 2030), rng.randint(1, 12), 28)
    days = [start + timedelta(days=offset) for offset in rng.sample(range(1, 400), rng.randint(0, 12))]
    rows = [(start, name, 12.25, 5) for name in ids]
    for day in days:
        for name in (name for name in ids if rng.random() < 0.8):
            close = round(rng.uniform(1, 10 ** rng.randint(1, 5)), rng.randint(0, 4))
            rows.append((day, name, close, rng.choice([None, rng.randrange(10 ** rng.randint(1, 9))])))
    return rows


class Dialect:
    def __init__(self, rng):
        self.rng = rng
        self.date_form, self.headings = rng.choice(DATE_FORMS), rng.choice(HEADINGS)
        self.marks = str.maketrans(dict(zip(",.", rng.choice(NUMBER_FORMS), strict=True)))
        self.money = rng.choice(["{}", "{}", "€{}", "{} EUR"])
        self.missing = rng.choice(["", "N/A", "NULL", "#N/A", "-"])

    def day(self, day):
        return str((day - date(1899, 12, 30)).days) if self.date_form == "serial" else day.strftime(self.date_form)

    def values(self, close, volume):
        return [
            self.missing if close is None else self.money.format(f"{close:,}".translate(self.marks)),
            self.missing if volume is None else f"{volume:,}".translate(self.marks),
        ]

    def save(self, header, rows):
        rng, text = self.rng, io.StringIO()
        rows = rows + rng.sample(rows, rng.randint(0, 1)) + rng.choice([[], [], [[]], [[""] * len(rows[0])]])
        rng.shuffle(rows)
        pad, end = rng.choice(["{}", "{}", " {} "]), rng.choice([[], [""]])
        writer = csv.writer(
            text,
            delimiter=rng.choice(",;\t|"),
            lineterminator=rng.choice(["\n", "\r\n"]),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        writer.writerows(rng.choice([[], [["Closing prices, daily"], []], [["Exported", "2024-01-15"], []]]))
        writer.writerows([pad.format(cell) for cell in row] + end for row in header + rows)
        content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        return rng.choice([content, content, gzip.compress(content)])


def write_long(dialect, ids, prices):
    order = dialect.rng.sample(range(4), 4)
    case = dialect.rng.choice([str, str.upper, str.lower])
    rows = [[dialect.day(day), name, *dialect.values(close, volume)] for day, name, close, volume in prices]
    header = [case(dialect.headings[i]) for i in order]
    return {"prices/all.csv": dialect.save([header], [[row[i] for i in order] for row in rows])}


def write_wide(dialect, ids, prices):
    known = {(day, name): values for day, name, *values in prices}
    header = [["", *(name for name in ids for _ in range(2))], [dialect.headings[0], *dialect.headings[2:] * len(ids)]]
    rows = [
        [dialect.day(day), *(cell for name in ids for cell in dialect.values(*known.get((day, name), (None, None))))]
        for day in sorted({day for day, _ in known})
    ]
    return {"prices/all.csv": dialect.save(header, rows)}


def write_one_file_a_security(dialect, ids, prices):
    header = [[dialect.headings[0], *dialect.headings[2:]]]
    return {
        f"prices/{name}.csv": dialect.save(
            header, [[dialect.day(day), *dialect.values(*values)] for day, whose, *values in prices if whose == name]
        )
        for name in ids
    }


@pytest.mark.parametrize("seed", range(3))
def test_round_trip(db, seed):
    rng = random.Random(seed)
    files, expected, securities = {}, [], []
    for part in range(9):
        ids = [f"{name}{part}" for name in rng.sample(["070", "NA", "BRK.B", "Zürich ", "A,B", "^X", "O'N"], 2)]
        prices = random_prices(rng, ids)
        write = rng.choice([write_long, write_wide, write_one_file_a_security])
        written = write(Dialect(rng), ids, prices)
        files |= {path.replace("/", f"/{part}/"): content for path, content in written.items()}
        expected += prices
        securities += ids
    db.load(files, securities="security_id;currency\n" + "".join(f"{name};EUR\n" for name in securities))
    assert db.rows("prices") == sorted(expected)
