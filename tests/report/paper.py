"""Five stocks over five days, with markup in every text that a user supplies.

             28 Dec  29 Dec  1 Jan  2 Jan  3 Jan
    A           100     120     90    150    150
    B            50      50     50     50     50   (fails a screen from 1 Jan)
    C            10      10     10     60     66
    D           200     200    200    200    200   (fails a screen)
    E             5       5      5      5      5

The first index holds the two dearest that pass: half a share of A and one of B, so 100, 110, 95, 125. At the close of
2 January, when A weighs 60% and B 40%, it moves to A and C in equal parts. C then gains 10%, which gives 131.25.
"""

from writing import write_definitions, write_tables

MARKUP = "</script><img src=x onerror=alert(1)><b>{{ 7*7 }}{% raw %}%{y}<br>&amp;<!--"
INDEX_ID = f"id &#?={MARKUP}"
INDEX_NAME = f"name {MARKUP}"
C = f"C {MARKUP}"
C_NAME = f"company {MARKUP}"
C_SECTOR = f"sector {MARKUP}"

DAYS = ["2023-12-28", "2023-12-29", "2024-01-01", "2024-01-02", "2024-01-03"]
CLOSES = {"A": [100, 120, 90, 150, 150], "B": [50] * 5, C: [10, 10, 10, 60, 66], "D": [200] * 5, "E": [5] * 5}

TABLES = {
    "securities": [
        ("security_id", "currency", "name", "country"),
        ("A", "USD", "Alpha", "US"),
        ("B", "USD", "Beta", "DE"),
        (C, "USD", C_NAME, "FR"),
        ("D", "USD", "", ""),
        ("E", "USD", "Epsilon", "US"),
    ],
    "prices": [("date", "security_id", "close")]
    + [(day, name, close) for name, closes in CLOSES.items() for day, close in zip(DAYS, closes, strict=True)],
    "attributes": [
        ("date", "security_id", "attribute", "value"),
        ("2023-01-01", "A", "sector", "Mining"),
        ("2023-06-01", "A", "sector", "Food"),
        ("2024-06-01", "A", "sector", "Not yet"),
        ("2023-01-01", "B", "sector", "Banks"),
        ("2023-01-01", C, "sector", C_SECTOR),
        ("2023-01-01", "D", "sector", "Arms"),
        ("2023-01-01", "E", "sector", "Food"),
        ("2024-01-01", "B", "conduct", MARKUP),
        ("2023-01-01", "A", "peer_group", "Bakers"),
    ],
    "instructions": [
        ("index_id", "date", "action", "security_id", "other_security_id"),
        ("instructed", "2024-01-02", "replace", "B", C),
    ],
}

BASE = {
    "start": {"date": DAYS[0], "level": 100},
    "currencies": ["USD"],
    "return_types": ["PR"],
    "weighting": {"scheme": "equal"},
    "calculation": {"rounding": {"level": 2}},
}
INDICES = [
    {
        "id": INDEX_ID,
        "name": INDEX_NAME,
        "schedule": {"rebalance": {"months": [1], "day": 2}},
        "selection": {
            "screens": [{"field": "sector", "not_in": ["Arms"]}, {"field": "conduct", "missing": True}],
            "steps": [{"rank_by": "close", "order": "descending", "keep": 2}],
        },
        "weighting": {"scheme": "equal", "caps": [{"per": "sector", "max": 0.52}]},
        "monitors": [{"field": "sector", "in": ["Food", "Banks"]}],
    },
    {"id": "instructed", "selection": {"universe": ["A", "B"]}},
    {"id": "__proto__", "selection": {"universe": "all"}},
    {
        "id": "one_a_country",
        "selection": {
            "universe": ["A", "B"],
            "steps": [{"rank_by": "close", "order": "descending", "keep": 2, "max_per": {"country": 1}}],
        },
    },
    {"id": "unpublished", "selection": {"screens": [{"field": "close", "min": 1000}]}},
]


def write_inputs(folder):
    write_tables(folder / "data", TABLES)
    write_definitions(folder / "indices", BASE, INDICES)
