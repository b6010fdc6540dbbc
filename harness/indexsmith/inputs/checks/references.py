"""Checks between rows and tables: known securities, their currencies, and weights that add up."""

from indexsmith.inputs.checks.row_rules import refuse
from indexsmith.inputs.checks.securities import in_force
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import closest, listing, shown
from indexsmith.inputs.tables import CORPORATE_ACTIONS, FX_RATES, INSTRUCTIONS, OVERRIDES, PRICES, SECURITIES, Table
from indexsmith.inputs.values.currencies import all_codes, sign_fits
from indexsmith.inputs.workspace import Row, Workspace

_MOST_GUESSES = 20  # finding the nearest id is slow
_WEIGHT_TOLERANCE = 1e-4


def check_references(work: Workspace, tables: list[Table]) -> None:
    """Against `_in_known`, the securities as they will stand after the load."""
    for table in tables:
        if table is not SECURITIES and "security_id" in table.columns:
            _check_known(work, table, "security_id")
    if PRICES in tables:
        if work.files_with(PRICES, "currency"):
            _check_currency(work, PRICES, "staged.currency", "known.currency")
        _check_currency(work, PRICES, "sign", "known.currency")
    if OVERRIDES in tables:
        _check_currency(work, OVERRIDES, "sign", "known.currency")
    if CORPORATE_ACTIONS in tables:
        gives_shares = "type in ('spin_off', 'id_change') or (type = 'merger' and ratio is not null)"
        _check_known(work, CORPORATE_ACTIONS, "other_security_id", gives_shares)
        _keep_dividend_currencies(work)
        for stated in ("sign", "dividend_sign"):
            _check_currency(work, CORPORATE_ACTIONS, stated, "coalesce(staged.currency, known.currency)")
    if INSTRUCTIONS in tables:
        _check_known(work, INSTRUCTIONS, "other_security_id", "action = 'replace'")
        _check_weights(work)
    if FX_RATES in tables:
        _check_rate_signs(work)
        if work.value("select bool_and(source is not null) from _in_fx_rates"):
            work.notes.append("Every row of fx_rates names a source, so none is a closing rate: leave theirs empty.")
    _note_odd_countries(work)


def _keep_dividend_currencies(work: Workspace) -> None:
    """A price file has no column for its dividends' currency, so a code in the cell gives it."""
    if files := work.files_with(PRICES, "dividend"):
        work.rows(
            f"""update _in_corporate_actions as given set currency = sign from _in_known as known
            where {in_force("known", "given.security_id", "ex_date")}
                and list_contains(?, file) and list_contains(?, sign) and sign <> known.currency""",
            files,
            sorted(all_codes()),
        )


def _check_rate_signs(work: Workspace) -> None:
    pairs = work.rows("select distinct sign, quote from _in_fx_rates where sign is not null and quote is not null")
    if misfits := [f"{sign} {quote}" for sign, quote in pairs if not sign_fits(sign, quote)]:
        rows = "from _in_fx_rates where list_contains(?, sign || ' ' || quote)"
        cause = "the rate is in {sign}, but a rate of {base}/{quote} is the {quote} paid for one {base}."
        reject(work, FX_RATES, rows, cause.format_map, misfits)


def _check_weights(work: Workspace) -> None:
    totals = """(
        select *, round(100 * sum(weight) over (partition by index_id, date order by file, place), 8) as so_far,
            round(100 * sum(weight) over (partition by index_id, date), 8) as total
        from _in_instructions)"""
    message = "the weights of {index_id} on {date} add up to {total}%, above 100%"
    most = 100 + 100 * _WEIGHT_TOLERANCE
    refuse(work, INSTRUCTIONS, [(f"so_far > {most} and round(so_far - 100 * weight, 8) <= {most}", message)], totals)


def _note_odd_countries(work: Workspace) -> None:
    odd = work.rows("""
        select distinct code from (
            select unnest([country, listing_country]) as code from _in_securities
            union select country from _in_withholding_tax
        ) where not regexp_full_match(code, '[A-Z]{2}') order by code""")
    if odd:
        work.notes.append(f"These countries are not two-letter ISO codes: {listing(code for (code,) in odd)}.")


def _check_known(work: Workspace, table: Table, column: str, among: str = "true") -> None:
    guesses: dict[str, str | None] = {}

    def describe(row: Row) -> str:
        security = row[column]
        cause = f"unknown security {shown(security)}: it is not in `securities`."
        if column == "other_security_id" and row.get("type") == "id_change":
            return f"{cause} Add a row for the new id of {shown(row['security_id'])} there, with its currency."
        if work.origins[row["file"]].layout.named_field == column:
            cause += " The file has no security_id column, so its name was taken for the id."
        if security not in guesses and len(guesses) < _MOST_GUESSES:
            guesses[security] = _meant(work, security)
        meant = guesses.get(security)
        return f"{cause} Did you mean {shown(meant)}?" if meant else cause

    unknown = f"""from {table.staged}
        where ({among}) and {column} is not null and {column} not in (select security_id from _in_known)"""
    if any(fault.table is SECURITIES for fault in work.faults):
        sequels = f"{unknown} and {column} in (select security_id from {SECURITIES.rejected})"
        if fault := reject(work, table, sequels, lambda row: f"{shown(row[column])} has a bad row in `securities`."):
            fault.is_sequel = True
    reject(work, table, unknown, describe)


def _meant(work: Workspace, security: str) -> str | None:
    known = [other for (other,) in work.rows("select distinct security_id from _in_known order by all")]
    unpadded = [other for other in known if other.lstrip("0") == security]
    return unpadded[0] if unpadded else closest(security, known, cutoff=0.75)


def _check_currency(work: Workspace, table: Table, stated: str, expected: str) -> None:
    advice = {
        PRICES: "Correct one of them. If its currency changed, give `securities` a row for each, with valid_from.",
        CORPORATE_ACTIONS: "Give the amount's currency in a column 'currency' of corporate_actions.",
        OVERRIDES: "Give the price in the security's own currency.",
    }[table]

    def describe(row: Row) -> str:
        return f"the amount is in {row['stated']}, but {shown(row['security_id'])} is in {row['expected']}. {advice}"

    rows = f"""
        select file, place, staged.security_id, {stated} as stated, {expected} as expected
        from {table.staged} as staged
        join _in_known as known on {in_force("known", "staged.security_id", f"staged.{table.dated_by}")}
        where stated is not null"""
    pairs = work.rows(f"select distinct stated, expected from ({rows})")
    if misfits := [f"{sign} {currency}" for sign, currency in pairs if not sign_fits(sign, currency)]:
        reject(work, table, f"from ({rows}) where list_contains(?, stated || ' ' || expected)", describe, misfits)
