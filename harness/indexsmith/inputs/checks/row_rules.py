"""What each row must meet on its own. A rule is the SQL condition of a fault and its message."""

from indexsmith.action_types import ACTION_TYPES, SPLITS, of_kind
from indexsmith.common.counting import counted
from indexsmith.inputs.faults import mark, reject
from indexsmith.inputs.phrases import nearest, plain, shown
from indexsmith.inputs.tables import CORPORATE_ACTIONS, STORED, Kind, Table
from indexsmith.inputs.values.dates import FIRST_YEAR, LAST_YEAR
from indexsmith.inputs.workspace import Row, Workspace

Rule = tuple[str, str]

_CHOICES = {
    "type": ACTION_TYPES,
    "action": ("weight", "remove", "replace", "add"),
    "status": ("closed", "open", "half_day"),
    "ratio_basis": ("after_rights", "before_rights"),
}
_SPELLINGS = {
    "type": {
        "spinoff": "spin_off",
        "nationalization": "nationalisation",
        "stock_split": "split",
        **dict.fromkeys(("capital_return", "capital_repayment"), "return_of_capital"),
        **dict.fromkeys(("ticker_change", "symbol_change", "isin_change", "identifier_change"), "id_change"),
    }
}

_FX_RULES = [
    (
        "quote is not null and base is null",
        "the base currency of {quote} is missing: add a column 'base'. If all rates are for one euro, as the ECB's "
        "are, put `fx_rates: {{values: {{base: EUR}}}}` in settings.yml. If they are all prices in one home currency, "
        "name that as `quote` in settings.yml instead",
    ),
    ("rate <= 0", "the rate of {base}/{quote} must be positive, not {rate}"),
    ("base = quote and rate <> 1", "base and quote are both {base}, at a rate of {rate}"),
]
_RULES: dict[str, list[Rule]] = {
    "prices": [
        ("close <= 0", "the close of {security_id} on {date} must be positive, not {close}"),
        ("volume < 0", "the volume of {security_id} on {date} is negative: {volume}"),
        ("dividend < 0", "the dividend of {security_id} on {date} is negative: {dividend}"),
        ("split < 0", "the split of {security_id} on {date} is negative: {split}"),
    ],
    "fx_rates": [
        (
            "base is null and units > 1",
            "{quote} has units, so it is the base and not the quote. Name the home currency instead, with "
            "`fx_rates: {{values: {{quote: CODE}}}}` in settings.yml",
        ),
        *_FX_RULES,
        ("units not in (1, 10, 100, 1e3, 1e4, 1e5, 1e6)", "units must be 1, 10, 100 or the like, not {units}"),
    ],
    "members": [("end_date < date", "the end_date {end_date} of {security_id} is before its start on {date}")],
    "corporate_actions": [
        (
            f"type in {of_kind('dividend', 'rights', 'buyback')} and amount is null",
            "the {type} of {security_id} needs an amount",
        ),
        (
            f"type in {of_kind('split', 'rights', 'buyback', 'spin_off')} and ratio is null",
            "the {type} of {security_id} needs a ratio",
        ),
        ("amount < 0", "the amount of {security_id}'s {type} is negative: {amount}"),
        ("type = 'buyback' and amount = 0", "the buyback of {security_id} needs a positive offer price as its amount"),
        ("ratio <= 0", "the ratio of {security_id}'s {type} must be positive, not {ratio}"),
        (
            "type = 'buyback' and ratio >= 1",
            "a buyback's ratio is the shares bought back for one held and must be below 1, not {ratio}",
        ),
        (
            f"type in {of_kind('dividend', 'exit')} and ratio <> 1",
            "a {type} takes no ratio, but {security_id}'s has {ratio}. Give a split or a merger a row of its own",
        ),
        (
            f"type in {SPLITS} and amount > 0",
            "a {type} takes no amount, but {security_id}'s has {amount}. Give a dividend a row of its own",
        ),
        (
            "tax_rate not between 0 and 1",
            "the tax_rate {tax_rate} of {security_id} is not between 0 and 1. Write 30% as 0.3, or with its % sign",
        ),
        ("dividend_disadvantage < 0", "the dividend_disadvantage of {security_id} is negative"),
        (
            "type = 'spin_off' and other_security_id is null",
            "the spin_off of {security_id} needs the new security as other_security_id",
        ),
        (
            "type = 'merger' and ratio is not null and other_security_id is null",
            "the merger of {security_id} has a ratio, so it needs the acquirer as other_security_id",
        ),
        (
            "type = 'id_change' and other_security_id is null",
            "the id_change of {security_id} needs the new id as other_security_id",
        ),
        (
            "type = 'id_change' and (amount > 0 or ratio <> 1)",
            "the id_change of {security_id} takes no amount or ratio. Give a dividend or a split a row of its own",
        ),
        (
            "type in ('merger', 'spin_off', 'id_change') and other_security_id = security_id",
            "the {type} of {security_id} names the same security as other_security_id",
        ),
    ],
    "withholding_tax": [
        ("rate not between 0 and 1", "the tax rate {rate} is not between 0 and 1. Write 30% as 0.3, or with its % sign")
    ],
    "instructions": [
        ("action = 'weight' and weight is null", "the instruction for {security_id} needs a weight"),
        ("weight < 0", "the weight of {security_id} is below zero: {weight}. An index holds no short positions"),
        ("weight > 1", "the weight of {security_id} is above 100%: {weight}. A weight is a fraction, so 0.05 is 5%"),
        ("action <> 'weight' and weight > 0", "'{action}' takes no weight, but {security_id} has {weight}"),
        ("action = 'replace' and other_security_id is null", "replacing {security_id} needs an other_security_id"),
        ("action = 'replace' and other_security_id = security_id", "{security_id} cannot replace itself"),
        ("effective_date < date", "the effective_date {effective_date} is before the date {date}"),
    ],
    "overrides": [("value <= 0", "the override of {index_id} on {date} must be positive, not {value}")],
    "quotes": [
        *_FX_RULES,
        ("price <= 0", "the price of {security_id} must be positive, not {price}"),
        ("security_id is null and quote is null", "the row names neither a security_id nor a base and a quote"),
    ],
    "levels": [
        ("return_type not in ('PR', 'NTR', 'GTR')", "unknown return_type {return_type}: it must be PR, NTR or GTR")
    ],
}


def check_rows(work: Workspace, table: Table) -> None:
    _check_choices(work, table)
    # A time series may have a day without a value. Whatever else such a row holds is still checked.
    has_value = "true" if table.observation is None else f"{table.observation} is not null"
    has_value += " or dividend <> 0 or split <> 0" if table.name == "prices" else ""
    # A cancelled row needs only its key, or its action_id.
    is_live = "cancelled is null" if table in STORED else "true"
    needs_key = f"{is_live} or action_id is null" if table is CORPORATE_ACTIONS else "true"
    rules = []
    for field in table.fields:
        if field.is_required and field.name != table.observation:
            is_needed = f"({has_value}) and {is_live}"
            if field.name in table.key:
                is_needed = f"({has_value} or not {is_live}) and ({needs_key})"
            rules.append((f"{field.name} is null and {is_needed}", f"{field.name} is missing"))
        if field.sql_type == "double":
            rules.append((f"isinf({field.name})", f"{field.name} is not a finite number"))
        if field.kind is Kind.DATE:
            within = f"between date '{FIRST_YEAR}-01-01' and date '{LAST_YEAR}-12-31'"
            rules.append((f"{field.name} not {within}", f"{field.name} {{{field.name}}} is out of range"))
    rules += [(f"({condition}) and {is_live}", message) for condition, message in _RULES.get(table.name, [])]
    refuse(work, table, rules)


def refuse(work: Workspace, table: Table, rules: list[Rule], rows: str | None = None) -> None:
    """Rejects the rows that break a rule. `rows` is a query on the staged rows, where the rules need more columns."""

    def describe(row: Row) -> str:
        return rules[row["broken"]][1].format(**{name: plain(value) for name, value in row.items()}) + "."

    cases = " ".join(f"when {condition} then {number}" for number, (condition, _) in enumerate(rules))
    broken = f"select *, case {cases} end as broken from {rows or table.staged} where broken is not null"
    reject(work, table, broken, describe)


def drop_gaps(work: Workspace, table: Table) -> None:
    """Leaves out the rows of a time series that have no value, and says so."""
    gaps = f"from {table.staged} where {table.observation} is null"
    for file, place in work.rows(f"select file, place {gaps} order by all limit 1"):
        count = counted(work.value(f"delete {gaps}"), "row")
        work.notes.append(f"Left out {count} with no {table.observation}, the first at {work.where(file, place)}.")


def _check_choices(work: Workspace, table: Table) -> None:
    for name in _CHOICES.keys() & set(table.columns):
        for spelling, word in _SPELLINGS.get(name, {}).items():
            work.rows(f"update {table.staged} set {name} = ? where {name} = ?", word, spelling)
        odd = f"select file, place, ? as name, {name} as word from {table.staged} where {name} not in {_CHOICES[name]}"
        mark(work, table, odd, _unknown_choice, name)


def _unknown_choice(row: Row) -> str:
    return f"unknown {row['name']} {shown(row['word'])}. {nearest(row['word'], _CHOICES[row['name']])}"
