"""What an analyst's SQL client finds in the file."""

import pytest

from old_client import ask_old_client, needs_old_client


def views(con):
    return [
        name
        for (name,) in con.execute(
            "select view_name from duckdb_views() where schema_name = 'main' and not internal"
        ).fetchall()
    ]


@needs_old_client
def test_duckdb_1_4_reads_every_output_view_as_we_do(demo, demo_db):
    names = views(demo)
    assert len(names) > 20
    summaries = []
    for name in names:
        kinds = {column: kind for column, kind, *_ in demo.execute(f"describe {name}").fetchall()}
        totals = [
            f'sum("{c}" order by "{c}")' if kind == "DOUBLE" else f'count(distinct "{c}")' for c, kind in kinds.items()
        ]
        summaries.append(f"select {', '.join(totals)} from ARCHIVE{name}")
    found = ask_old_client(demo_db, [query.replace("ARCHIVE", "archive.") for query in summaries])
    for query, [row] in zip(summaries, found, strict=True):
        assert row == pytest.approx(list(demo.execute(query.replace("ARCHIVE", "")).fetchone()), abs=1e-6), query


def test_every_view_and_column_has_its_description(demo):
    query = """
        select view_name, column_name
        from duckdb_views() as views
        inner join duckdb_columns() as fields on views.view_oid = fields.table_oid
        where views.schema_name = 'main' and not views.internal
            and (views.comment != '' and fields.comment != '') is not true
    """
    assert demo.execute(query).fetchall() == []


def test_the_compositions_end_with_name_and_country(demo):
    for view in ("index_compositions", "index_opening_compositions", "index_pro_forma_compositions"):
        row = demo.execute(
            f"from {view} where index_id = 'agtech' and date = '2025-11-20' and security_id = 'AGP01'"
        ).fetchone()
        assert [row[-2:]] == demo.execute(
            "select name, country from input.securities where security_id = 'AGP01'"
        ).fetchall()
