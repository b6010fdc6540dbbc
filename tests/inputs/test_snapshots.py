"""Quote snapshots and files of levels, read on a connection that cannot write."""

from decimal import Decimal

import duckdb
import pytest

from indexsmith.errors import InputError
from indexsmith.inputs import load_folder, read_levels, read_quotes
from inputs.folders import PRICES, SECURITIES, jan, write


@pytest.fixture(scope="module")
def con(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("data"), {"securities": SECURITIES, "prices": PRICES})
    with duckdb.connect(folder / "test.duckdb") as writer:
        load_folder(writer, folder, load_id=1, index_ids=[])
    with duckdb.connect(folder / "test.duckdb", read_only=True) as reader:
        yield reader


@pytest.mark.parametrize(
    "content",
    [
        "security_id,price\nA,11\nB,21\n",
        "Datum;Symbol;Letzter Kurs\n01/02/2024;A;11,0\n01/02/2024;B;21\n",
        PRICES,
        "Date,A,B\n2024-01-16,11,\n2024-01-15,10,21\n",
        "timestamp,ticker,close,last\n2024-01-16T10:00-05:00,A,1,11\n2024-01-16T15:30+01:00,A,1,9\n2024-01-15,B,1,21\n",
        "time,ticker,last\n10:00,A,11\n9:30,A,9\n9:30,B,21\n",
    ],
)
def test_the_latest_quote_of_each_security(con, tmp_path, content):
    assert read_quotes(con, write(tmp_path, {"now": content}) / "now.csv") == ([("A", 11), ("B", 21)], [])


def test_fx_rates_in_the_file_in_a_folder_or_alone(con, tmp_path):
    rates = (
        "date,base,quote,rate,source\n2024-01-15,EUR,USD,1.2,\n2024-01-16,EUR,USD,1.1,\n2024-01-17,EUR,USD,9,eurofx\n"
    )
    write(tmp_path, {"now": "security_id,price,base,quote,rate\nA,11,,,\n,,eur,usd,1.1\n", "fx_rates": rates})
    write(tmp_path, {"prices/A.csv": "date,Mid\n2024-01-16,11\n", "settings": "prices: {columns: {close: Mid}}"})
    assert read_quotes(con, tmp_path / "now.csv") == read_quotes(con, tmp_path) == ([("A", 11)], [("EUR", "USD", 1.1)])
    assert read_quotes(con, tmp_path / "fx_rates.csv") == ([], [("EUR", "USD", 1.1)])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("security_id,price\nA,11\nA,12\n", "row 3: A is quoted at both 11 and 12"),
        ("security_id,price\nA,0\n", "row 2: the price of A must be positive"),
        ("security_id,price\n,5\n", "row 2: the row names neither"),
        ("security_id,bid\nA,5\n", "row 1: missing column 'price'"),
        ("security_id,price\n", "no quotes"),
    ],
)
def test_bad_quotes(con, tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_quotes(con, write(tmp_path, {"now": content}) / "now.csv")


@pytest.mark.parametrize(
    ("content", "series"),
    [
        ("Date,My index\n2024-01-15,1000.123456789012345670\n", (None, None, None)),
        ("Datum;GTR\n15.01.2024;1.000,123456789012345670\n", ("GTR", None, None)),
        ("index_id,return_type,currency,date,level\nx,pr,eur,2024-01-15,1000.123456789012345670\n", ("PR", "EUR", "x")),
    ],
)
def test_levels_keep_every_digit(con, tmp_path, content, series):
    [(day, level, *rest)] = read_levels(con, write(tmp_path, {"theirs": content}) / "theirs.csv")
    assert (day, level.as_tuple(), tuple(rest)) == (jan(15), Decimal("1000.123456789012345670").as_tuple(), series)


def test_two_levels_for_one_day_are_refused(con, tmp_path):
    with pytest.raises(InputError, match="row 3: two different values of level"):
        read_levels(con, write(tmp_path, {"theirs": "date,level\n2024-01-15,1\n2024-01-15,2\n"}) / "theirs.csv")
