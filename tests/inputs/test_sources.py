"""A DuckDB file or frames in place of a folder."""

import io
import sys

import pandas as pd
import pytest

from indexsmith import api
from indexsmith.errors import InputError
from indexsmith.inputs import load_folder
from indexsmith.inputs.files.survey import survey
from inputs.folders import PRICES, SECURITIES, jan, outcome, warehouse, write

MARKET = {
    "securities": SECURITIES,
    "prices": PRICES,
    "fx_rates": "date,base,quote,rate\n2024-01-15,EUR,USD,1.125\n2024-01-16,EUR,USD,1.125\n",
    "corporate_actions": "ex_date,security_id,type,amount,ratio\n2024-01-16,A,cash_dividend,0.5,\n",
    "attributes": "date,security_id,score,listed\n2024-01-15,A,1.234,true\n2024-01-15,B,7,false\n",
}
INDEX = """
id: two
name: Two
start: {date: 2024-01-15, level: 100}
currencies: [EUR]
return_types: [PR]
weighting: {scheme: equal}
"""


def frames(tables=MARKET):
    return {name: pd.read_csv(io.StringIO(text), dtype={"listed": str}) for name, text in tables.items()}


def database(root):
    write(root / "export", MARKET)
    tables = [f"create table {name} as from '{root}/export/{name}.csv'" for name in MARKET]
    view = "alter table prices rename to closes; create view Prices as from closes"
    return warehouse(root / "market.duckdb", ";".join([*tables, view]))


def load(db, data):
    db.loads += 1
    return load_folder(db.con, survey(data), load_id=db.loads, index_ids=[])


@pytest.mark.parametrize("source", [database, lambda root: frames()], ids=["database", "frames"])
def test_the_same_market_is_stored_as_from_files(db, source):
    assert load(db, source(db.root)).added == 13
    assert outcome(db.load(MARKET)) == (True, 0, 0, 0)


def test_a_corrected_row_in_a_database_holds_the_index(tmp_path):
    data, index = database(tmp_path), write(tmp_path, {"two.yml": INDEX}) / "two.yml"
    first = api.run(data, index, db=tmp_path / "out.duckdb")
    assert first.ok and list(first.levels()["level"].astype(float)) == [100, 107.5]  # half up 10%, half up 5%
    warehouse(data, "update closes set close = 12 where close = 11")
    second = api.run(data, index, db=tmp_path / "out.duckdb")
    assert list(second.query("select status from index_status")["status"]) == ["held"]
    assert list(second.levels()["level"].astype(float)) == [100, 107.5]
    assert list(second.query("select close from input_history.prices")["close"]) == [11]


def test_the_data_is_never_the_database_that_is_written(tmp_path):
    data, index = database(tmp_path), write(tmp_path, {"two.yml": INDEX}) / "two.yml"
    folder = write(tmp_path / "folder", {"settings": "prices: {database: ../market.duckdb}"})
    before = data.read_bytes()
    for call in (api.run, api.load, api.backtest):
        for source in (data, folder):
            with pytest.raises(InputError, match="cannot also take the results"):
                call(source, index, db=data)
    assert data.read_bytes() == before


def test_a_view_cannot_read_beyond_its_database(db):
    data = warehouse(database(db.root), f"create or replace view prices as from '{db.root}/export/prices.csv'")
    with pytest.raises(InputError, match=r"\(table prices\): A query, or a view, can read only"):
        load(db, data)


def test_a_wide_frame_with_local_midnights_as_its_index(db):
    days = pd.DatetimeIndex(["2024-01-15", "2024-01-16"], tz="Asia/Tokyo")
    prices = pd.DataFrame({7203: [10.1, None]}, index=days, dtype="float32")
    load(db, {"securities": pd.DataFrame({"currency": ["JPY"]}, pd.Index([7203], name="ticker")), "prices": prices})
    assert db.rows("prices") == [(jan(15), "7203", 10.1, None)]
    assert prices.index.equals(days) and list(prices) == [7203]


@pytest.mark.parametrize("library", ["pyarrow", "polars"])
def test_zoned_frames_of_other_libraries_count_by_their_local_date(db, library, monkeypatch):
    module = pytest.importorskip(library, reason=f"{library} is not installed")
    days = pd.date_range("2024-01-02", periods=3, tz="Asia/Tokyo").to_pydatetime().tolist()
    columns = {"date": days, "security_id": ["A"] * 3, "close": [10.1] * 3}
    given = {"securities": frames()["securities"].astype(object)}
    if library == "polars":
        monkeypatch.setitem(sys.modules, "pyarrow", None)  # as in a plain install
        given = {"securities": module.DataFrame({"security_id": ["A"], "currency": ["USD"]})}
        given["prices"] = module.DataFrame(columns)
    else:
        given["prices"] = pd.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow")
    load(db, given)
    assert db.rows("prices") == [(jan(day), "A", 10.1, None) for day in (2, 3, 4)]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"price": pd.DataFrame()}, "Did you mean 'prices'?"),
        ({"prices": pd.DataFrame({"A": [1]}, pd.DatetimeIndex(["2024-01-14 23:00"], tz="Etc/UTC"))}, "local dates"),
        ({"prices": [1]}, "expected a pandas or Arrow frame, not list"),
        (frames({"prices": PRICES.replace("11", "0")}), "frame prices, row 2: the close of A"),
        (frames({"prices": "date,ticker,px\n2024-01-15,A,1"}), "Frames have no settings.yml"),
        ({"prices": pd.DataFrame([["2024-01-15", 1, 2]], columns=["date", "A", "A"])}, "more than one column"),
    ],
)
def test_bad_frames(db, given, cause):
    with pytest.raises(InputError) as caught:
        load(db, frames() | given)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("prices", "cause"),
    [
        ("date,ticker,px\n2024-01-15,A,1", "If it has another name, rename it"),
        ("date,ticker,close\n01/02/2024,A,1", "whether the day or the month comes first."),
        ("date,ticker,close\n2024-01-15,A,0\nsoon,A,1", "row 2: date 'soon' is not a date."),
    ],
)
def test_a_refusal_of_frames_advises_no_setting(db, prices, cause):
    with pytest.raises(InputError) as caught:
        load(db, frames() | frames({"prices": prices}))
    assert cause in str(caught.value) and "in settings.yml" not in str(caught.value)


def test_a_note_on_frames_advises_no_setting(db):
    [note] = load(db, frames() | frames({"prices": "date,ticker,close,closeunadj\n2024-01-15,A,1,2"})).notes
    assert "read from 'closeunadj'" in note and "settings.yml" not in note
