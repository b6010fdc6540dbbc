"""Bad input gets one message with the file, the row and the cause, and leaves the database as it was."""

import gzip

import pytest

from inputs.folders import PRICES

P = "date,security_id,close\n"
A = "ex_date,security_id,type,amount,currency,ratio,other_security_id\n2024-01-16,A,"
N = "index_id,date,action,security_id,weight,other_security_id,effective_date\nx,2024-01-16,"
V = "index_id,date,security_id,value,reason\nx,2024-01-16,"

CASES = [
    ("prices", "date,security_id,volume\n2024-01-15,A,1\n", 1, "missing column 'close'"),
    ("prices", "date,close\n2024-01-15,1\n", 1, "missing column 'security_id'"),
    ("prices", "Date,Ticker,Adj Close\n2024-01-15,A,1\n", 1, "columns: {close: Adj Close}"),
    ("prices", "Date,Close (adj)\n2024-01-15,1\n", 1, "adjusted ones"),
    ("prices", "date,security_id,close,Close\n2024-01-15,A,1,2\n", 1, "columns 3 and 4"),
    ("prices", PRICES + "2024-01-15,A,10.5\n", 6, "close for 2024-01-15 A: 10.5 here, 10 in"),
    ("prices", "Title\n\n" + P + "2024-01-15,A,1\n\n2024-01-16,A,0\n", 6, "must be positive, not 0"),
    ("prices", "date,A,B\n2024-01-15,1,2\n2024-01-16,,2\n2024-01-17,1,-2\n", 4, "close of B on 2024-01-17"),
    ("prices", P + "2024-01-15,a,1\n", 2, "unknown security 'a': it is not in `securities`. Did you mean 'A'?"),
    ("prices", P + "2024-01-15,,1\n", 2, "security_id is missing"),
    ("prices", P + "2024-01-15,A,1\nTotal,,1\n", 3, "date 'Total' is not a date"),
    ("prices", P + "2024-01-15,A,#DIV/0!\n", 2, "close '#DIV/0!' is not a number"),
    ("prices", P + "2024-01-15,A,1\n2024-01-16,A,1,5\n", 3, "more values than the header's 3 columns"),
    ("prices", P + '2024-01-15,"A,1\n2024-01-16,A,1\n', 2, "quotation mark"),
    ("prices", P + "01/02/2024,A,1\n01/03/2024,A,1\n", 2, "`date_order: day_first`"),
    ("prices", P + "13/01/2024,A,1\n01/14/2024,A,1\n01/02/2024,A,1\n", 4, "both ways"),
    ("prices", "date;A\n2024-01-15;999\n2024-01-16;1.234\n", 3, "`decimal: point` or `decimal: comma`"),
    ("prices", P + '2024-01-15,A,"1,234"\n', 2, "'1,234' is ambiguous"),
    ("prices", P + "2024-01-15,A,£5\n", 2, "the amount is in £, but 'A' is in EUR"),
    ("securities", "security_id,currency\nA,EUR\nB,EUX\n", 3, "unknown currency 'EUX'"),
    ("securities", "security_id,currency,name\nA,EUR,\nB,EUR,Газпром\n".encode("cp1251"), 3, "`encoding: "),
    ("fx_rates", "Date,USD\n2024-01-15,1.1\n", 2, "`fx_rates: {values: {base: EUR}}`"),
    ("fx_rates", "date,base,quote,rate\n2024-01-15,EUR,USD,0\n", 2, "must be positive"),
    ("corporate_actions", "ex_date,security_id,type,amout\n", 1, "Did you mean 'amount'?"),
    ("corporate_actions", A + "cash_divident,1\n", 2, "Did you mean 'cash_dividend'?"),
    ("corporate_actions", A + "cash_dividend\n", 2, "needs an amount"),
    ("corporate_actions", A + "cash_dividend,10\n", 2, "not below the previous close of 10 (2024-01-15)"),
    ("corporate_actions", A + "cash_dividend,4\n2024-01-16,A,special_dividend,6\n", 2, "10 EUR in all"),
    ("corporate_actions", A + "split,,,0\n", 2, "must be positive"),
    ("corporate_actions", A + "split,,,2\n2024-01-16,A,split,,,3\n", 3, "two different values of ratio"),
    ("corporate_actions", A + "buyback,12,,1\n", 2, "must be below 1"),
    ("corporate_actions", A + "delisting,-1\n", 2, "is negative"),
    ("corporate_actions", A + "merger,,,2\n", 2, "needs the acquirer"),
    ("corporate_actions", A + "merger,,,2,Z\n", 2, "unknown security 'Z'"),
    ("corporate_actions", A + "spin_off,,,2,Z\n", 2, "unknown security 'Z'"),
    ("corporate_actions", A + "id_change\n", 2, "needs the new id"),
    ("corporate_actions", A + "id_change,,,,A\n", 2, "names the same security"),
    ("corporate_actions", A + "id_change,,,2,B\n", 2, "takes no amount or ratio"),
    ("corporate_actions", A + "id_change,,,,B\n2024-01-16,A,id_change,,,,C\n", 3, "values of other_security_id"),
    ("corporate_actions", "ex_date,security_id,type,status\n,A,split,cancelled\n", 2, "ex_date is missing"),
    ("securities", "security_id,cancelled\nA,no\n", 2, "currency is missing"),
    ("overrides", V + "A,0,Halt\n", 2, "override of x on 2024-01-16 must be positive"),
    ("overrides", V + "A,5,\n", 2, "reason is missing"),
    ("overrides", V + "Z,5,Halt\n", 2, "unknown security 'Z'"),
    ("overrides", V + "A,£5,Halt\n", 2, "the security's own currency"),
    ("withholding_tax", "valid_from,country,rate\n2024-01-15,US,30\n", 2, "not between 0 and 1"),
    ("members", "index_id,date,security_id\nx,2024-01-15,Z\n", 2, "unknown security 'Z'"),
    ("instructions", N + "weight,A,0.6\nx,2024-01-16,weight,B,0.4002\n", 3, "add up to 100.02%"),
    ("instructions", N + "weight,A,120%\n", 2, "the weight of A is above 100%"),
    ("instructions", N + "weight,A,-20%\n", 2, "the weight of A is below zero"),
    ("instructions", N + "replace,A\n", 2, "needs an other_security_id"),
    ("instructions", N + "remove,A,,,2024-01-15\n", 2, "is before the date"),
    ("holidays", "calendar,date,status\nXNYS,2024-01-15,shut\n", 2, "unknown status 'shut'"),
]


@pytest.mark.parametrize(("table", "content", "row", "cause"), CASES, ids=[case[-1] for case in CASES])
def test_bad_rows(db, table, content, row, cause):
    message = db.refusal({table: content})
    assert f"{table}.csv, row {row}: " in message and cause in message
    assert db.everything() == {}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("prices.csv", "", "the file is empty"),
        ("prices.csv", P, "no prices below the header"),
        ("prices.csv", '{\n "Note": "Thank you for using our API"\n}', "API's error reply"),
        ("prices.csv", "<!DOCTYPE html><html>", "a web page"),
        ("prices.csv.gz", gzip.compress(PRICES.encode())[:-9], "damaged or cut short"),
        ("prices.parquet", b"PAR1 and no more", "cannot be read as Parquet"),
        ("prices.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        ("prices.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("settings.yml", "date_ordr: day_first", "Did you mean 'date_order'?"),
        ("settings.yml", "prices: {columns: {clse: Kurs}}", "unknown key 'prices.columns.clse'"),
        ("settings.yml", "decimal: komma", "Did you mean 'comma'?"),
        ("settings.yml", "prices: {files: 'kurse/*.csv'}", "no file matches"),
        ("settings.yml", "prices: {files: '../*.csv'}", "leads out of the data folder"),
        ("settings.yml", "prices: [", "line"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(db, name, content, cause):
    message = db.refusal({name: content})
    assert name in message and cause in message


def test_a_misnamed_prices_file_is_pointed_out(db):
    message = db.refusal({"prices": None, "price.csv": PRICES})
    assert "no prices" in message and "price.csv was not read. Did you mean prices.csv?" in message


def test_the_row_is_right_in_a_large_file_among_others(db):
    ids = [f"S{number}" for number in range(400)]
    rows = [f"{year}-01-{day},{name},1\n" for name in ids for year in range(2000, 2020) for day in range(10, 30)]
    rows[150_000] = rows[150_000].replace(",1\n", ",0\n")
    db.con.execute("set threads = 2")
    files = {"prices/1.csv": PRICES, "prices/2.csv": P + "".join(rows), "prices/3.csv": PRICES}
    assert "2.csv, row 150002: " in db.refusal(files)
