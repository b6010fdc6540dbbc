"""Files in the forms that people save them in give the rows of a clean file."""

import gzip
from datetime import date

import duckdb
import pytest

from inputs.folders import PRICES, jan

CLOSES = [(jan(15), "A", 10, None), (jan(15), "B", 20, None), (jan(16), "A", 11, None), (jan(16), "B", 21, None)]
WITH_VOLUMES = [(day, name, close, 100 * close) for day, name, close, _ in CLOSES]


@pytest.mark.parametrize(
    "files",
    [
        {"Prices.CSV.gz": gzip.compress(PRICES.encode())},
        {"prices.txt": PRICES.replace(",", "\t").encode("utf-16-le")},
        {"prices": "sep=;\r" + PRICES.replace(",", ";").replace("\n", "\r")},
        {"prices": "Date:,2024-02-01\nPrices\n\n" + PRICES.replace(",A,", ', "A" ,').replace("\n", "\r\n", 2)},
        {"prices": "Datum,B,A\n15. Januar 2024,20,10\nJan 16 2024,21,11\n"},
        {"prices": ";A;B\n45306;10;20\n45307;11;21\n45308;#NV;\n"},
        {"prices": "Ticker,A,B\nPrice,Close,Close\nDate,,\n20240115,10,20\n20240116,11,21\n"},
        {"prices": "A,,,B,\nDate,PX_LAST,,Date,PX_LAST\n2024-01-15,10,,2024-01-16,21\n2024-01-16,11,,2024-01-15,20\n"},
        {
            "prices/2024/A.csv": "Datum;Schlusskurs\n;EUR\n15.01.24;10,00 €\n16.01.24;11,- €\n",
            "prices/B.tsv": "Date\tAdj Close\tClose\n1/16/2024 4:00 PM\t1\t$21\n1/15/2024 4:00 PM\t1\t$20\n",
        },
    ],
    ids=["gzip", "utf16", "sep line", "titles", "wide", "serial", "three rows", "own dates", "folder"],
)
def test_closes(db, files):
    db.load(files)
    assert db.rows("prices") == CLOSES


@pytest.mark.parametrize(
    "header",
    [",A,,B,\nDate,Close,Volume,Close,Volume", ",A,A,B,B\n,Close Price,Accumulated Volume,Close Price,Volume"],
)
def test_two_row_headers(db, header):
    db.load(prices=header + "\n2024-01-15,10,1K,20,2k\n2024-01-16,11,1.1K,21,0.0021M\n")
    assert db.rows("prices") == WITH_VOLUMES


def test_field_names_merged_above_the_securities(db):
    db.load(prices=",Close,,Volume,\nDate,A,B,A,B\n2024-01-15,10,20,1000,2000\n2024-01-16,11,21,1100,2100\n")
    assert db.rows("prices") == WITH_VOLUMES


def test_ids_are_kept_exactly(db):
    ids = ["0700", "LAST", "NA", "NAV", "NULL", "it's; drop table x --", "{{ x }}"]
    db.load(
        securities="Ticker,Währung,Land\n" + "".join(f"{name},gbx,na\n" for name in ids),
        prices=f"Date,{','.join(ids)}\n2024-01-15{',5' * len(ids)}\n",
    )
    assert db.rows("securities", "security_id, currency, country") == [(name, "GBX", "NA") for name in ids]
    assert db.rows("prices", "security_id") == [(name,) for name in ids]


def test_headings_file_names_and_indices_may_be_in_another_case(db):
    files = {
        "securities": "security_id,currency\nA,EUR\nB,USD\nNAV,USD\n",
        "prices/a.csv": "Ticker,a\nAs of,2024-02-01\n\nDate,NAV\n2024-01-15,10\n2024-01-16,11\n",
        "prices/rest.csv": "Date,b\n2024-01-15,20\n2024-01-16,21\n",
        "members": "index_id,date,security_id\nGREEN,2024-01-15,A\ngren,2024-01-15,B\n",
    }
    report = db.load_only(files, index_ids=["green"])
    assert db.rows("prices") == CLOSES
    assert db.rows("members", "index_id") == [("green",), ("gren",)]
    assert report.notes == ["members: the index 'gren' is not being run. Did you mean 'green'?"]


def test_line_breaks_and_hard_spaces_inside_text(db):
    db.load(securities='security_id,currency,name\nA,EUR,"Two\nlines"\n\nB,USD,Big\u00a0Oil\n')
    assert db.rows("securities", "name") == [("Big Oil",), ("Two\nlines",)]


def test_file_names_are_neither_patterns_nor_sql(db):
    ids = [".DAX", "A'B", "BRK.B", "X1", "X[1]", "date=1"]
    files = {f"prices/{name}.csv": f"date,close\n2024-01-15,{close}\n" for close, name in enumerate(ids, start=1)}
    db.load(files, securities="security_id,currency\n" + "".join(f"{name},EUR\n" for name in ids))
    assert db.rows("prices", "close, security_id") == list(enumerate(ids, start=1))


def test_pence_differ_from_pounds_and_old_currencies_are_known(db):
    securities = "security_id;name;currency\nA;Müller & Söhne;GBp\nB;;gbp\nC;N/A;DEM\nD;;cnh\n"
    db.load(securities=securities.encode("cp1252"))
    assert db.rows("securities", "name, currency") == [("Müller & Söhne", "GBp")] + [
        (None, code) for code in ("CNH", "DEM", "GBP")
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"fx_rates": "Date,EUR/USD,EURCHF=X\n2024-01-15,1.1,0.95\n"},
        {"fx_rates": "date,pair,rate\n2024-01-15,eurusd,1.1\n2024-01-15,EUR-CHF,0.95\n"},
        {"fx_rates": "date,base,USD,CHF,JPY\n2024-01-15,EUR,1.1,0.95,N/A\n"},
        {"fx_rates/EURUSD.csv": "Date,Close\n2024-01-15,1.1\n", "fx_rates/EURCHF.csv": "Datum;Kurs\n15.1.2024;0,95\n"},
    ],
)
def test_fx_rates(db, files):
    db.load(files)
    assert db.rows("fx_rates") == [(jan(15), "EUR", "CHF", 0.95, None), (jan(15), "EUR", "USD", 1.1, None)]


def test_the_smaller_tables(db):
    db.load(
        fx_rates="date,base,quote,rate,source\n2024-01-15,eur,usd,1.1,\n2024-01-15,EUR,USD,1.2,EuroFX\n",
        rates="Datum;ESTR;EURIBOR3M\n15.01.2024;−0,5 %;3,9\n",
        withholding_tax="Gültig ab;Land;Steuersatz (%)\n15.01.2024;de;26,375\n15.01.2024;NA;10\n",
        members="Index,Date,Ticker\nx,2024-01-15,A\n",
        instructions="index_id,date,action,security_id,weight\nx,2024-01-15,Weight,A,12%\nx,2024-01-15,REMOVE,B\n",
        holidays="calendar,date,status\nde-nw,2024-01-15,\nxnys,2024-01-16,Half day\n",
        disruptions="index_id,date\nx,2024-01-16\n",
        level_adjustments="index_id,date,amount\nx,2024-01-16,0.5\n",
    )
    assert db.rows("fx_rates", "rate, source") == [(1.1, None), (1.2, "eurofx")]
    assert db.rows("rates") == [(jan(15), "ESTR", -0.5), (jan(15), "EURIBOR3M", 3.9)]
    assert db.rows("withholding_tax") == [(jan(15), "DE", 0.26375), (jan(15), "NA", 0.1)]
    assert db.rows("members") == [("x", jan(15), "A")]
    assert db.rows("instructions", "action, security_id, weight") == [("remove", "B", None), ("weight", "A", 0.12)]
    assert db.rows("holidays") == [("DE-NW", jan(15), "closed"), ("XNYS", jan(16), "half_day")]
    assert db.rows("disruptions") == [("x", jan(16))]
    assert db.rows("level_adjustments") == [("x", jan(16), 0.5)]


def test_attribute_values_and_their_numbers(db):
    numbers = {"12%": 0.12, "Ja": 1, "FALSE": 0, "7,5": 7.5, "1.500": 1500, "2 Mio.": 2e6, "ISO 9001": None, "NA": None}
    rows = "".join(f"15.01.2024;A;Field {i}; {value} \n" for i, value in enumerate([*numbers, "", "N/A"]))
    db.load(attributes="date;security_id;attribute;value\n" + rows)
    assert db.rows("attributes", "attribute, value, number") == [
        (f"field_{i}", *pair) for i, pair in enumerate([*numbers.items(), (None, None), (None, None)])
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"attributes": "Date,Ticker,ESG Score,Free Float (%)\n2024-01-15,A,70,85\n2024-01-15,B,60,\n"},
        {
            "attributes/ESG score.csv": "date,A,B\n2024-01-15,70,60\n",
            "attributes/A.csv": "date,free_float\n2024-01-15,85%\n",
        },
    ],
)
def test_wide_attributes(db, files):
    db.load(files)
    expected = [("A", "esg_score", 70), ("A", "free_float", 0.85), ("B", "esg_score", 60)]
    assert db.rows("attributes", "security_id, attribute, number") == expected


def test_a_list_in_one_attribute_does_not_turn_another_into_thousands(db):
    attributes = 'date,security_id,beta,goals,score\n2024-01-15,A,1.234,"1,2",{}\n'
    assert "'1.234' is ambiguous" in db.refusal(attributes=attributes.format(7))
    db.load(attributes=attributes.format(7.5))
    assert db.rows("attributes", "attribute, number")[0] == ("beta", 1.234)


def test_settings_name_files_columns_and_formats(db):
    db.load_only(
        {
            "settings": """
                simulated: true
                securities: {files: 'stamm.csv', values: {currency: NOK}, encoding: cp1251}
                prices:
                  - {files: 'a/*.csv', date_order: month_first, decimal: comma, columns: {close: Adj Close}}
                  - {files: 'b/*.csv', date_format: '%y-%m-%d', values: {security_id: 0700}}
            """,
            "stamm.csv": "id,name\nNO,Газпром\n0700,\n".encode("cp1251"),
            "a/NO.csv": "Date;Close;Adj Close\n01/02/2024;5;1.234\n",
            "b/tencent.csv": "Date,Close\n24-01-03,7\n",
        }
    )
    assert db.rows("securities", "security_id, currency, name") == [("0700", "NOK", None), ("NO", "NOK", "Газпром")]
    assert db.rows("prices") == [(jan(2), "NO", 1234, None), (jan(3), "0700", 7, None)]


def test_each_file_of_a_folder_has_its_own_conventions(db):
    files = {
        "prices/A.csv": "date;close\n01/02/2024;1.234\n13/02/2024;1,5\n",
        "prices/B.csv": "date;close\n01/02/2024;1.234\n02/13/2024;1.5\n",
    }
    db.load(files)
    assert db.rows("prices", "security_id, date, close")[::2] == [("A", date(2024, 2, 1), 1234), ("B", jan(2), 1.234)]


def parquet(tmp_path, select, options=""):
    path = tmp_path / "made.parquet"
    duckdb.connect().execute(f"copy ({select}) to '{path}' (format parquet{options})")
    return path.read_bytes()


def test_parquet_types(db, tmp_path):
    prices = parquet(tmp_path, """select timestamp '2024-01-15 22:00' as "Date", 10.1::float as "A", 20.25 as "B" """)
    attributes = parquet(tmp_path, "select 20240115 as date, 'A' as ticker, 1.234::double as x, '1,5' as y, true as z")
    db.load({"prices.parquet": prices, "attributes.parquet": attributes})
    assert db.rows("prices") == [(jan(15), "A", 10.1, None), (jan(15), "B", 20.25, None)]
    assert db.rows("attributes", "attribute, value, number") == [
        ("x", "1.234", 1.234),
        ("y", "1,5", 1.5),
        ("z", "true", 1),
    ]


def test_parquet_instants_need_their_time_zone(db, tmp_path):
    select = "select timestamptz '2024-01-15 00:00:00+09' as date, 'A' as security_id, 1 as close"
    assert "timezone: " in db.refusal({"prices.parquet": parquet(tmp_path, select)})
    db.load({"prices.parquet": parquet(tmp_path, select)}, settings="timezone: Asia/Tokyo")
    assert db.rows("prices", "date") == [(jan(15),)]
    pandas = """{"columns": [{"field_name": "date", "metadata": {"timezone": "Asia/Tokyo"}}]}"""
    assert db.load({"prices.parquet": parquet(tmp_path, select, f", kv_metadata {{pandas: '{pandas}'}}")}).added == 0


def test_what_is_left_out_is_reported(db):
    report = db.load(
        {"corporate_action.csv": "x", "README.md": "x", "~$prices.xlsx": "x"},
        prices=PRICES + "2024-01-17,A,null\n2024-01-16,B,21.0\n",
        settings="simulated: true",
    )
    assert db.rows("prices") == CLOSES and report.is_simulated
    assert [(file.table, file.path, file.rows) for file in report.files] == [
        ("securities", "securities.csv", 2),
        ("prices", "prices.csv", 6),
    ]
    misnamed, gap, duplicate = report.notes
    assert "Did you mean corporate_actions.csv?" in misnamed
    assert "1 row with no close" in gap and "prices.csv, row 6" in gap
    assert "1 exact duplicate row" in duplicate
