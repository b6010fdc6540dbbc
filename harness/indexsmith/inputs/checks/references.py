"""Checks between rows and tables: known securities, their currencies, and weights that add up."""

from indexsmith.inputs.checks.row_rules import refuse
from indexsmith.inputs.phrases import closest, listing, shown
from indexsmith.inputs.tables import ATTRIBUTES, CORPORATE_ACTIONS, FX_RATES, INSTRUCTIONS, MEMBERS, PRICES, Table
from indexsmith.inputs.values.currencies import sign_fits
from indexsmith.inputs.workspace import Workspace

_WEIGHT_TOLERANCE = 1e-4


def check_references(work: Workspace, tables: list[Table]) -> None:
    """Against `_in_known`, the securities as they will stand after the load."""
    for table in (PRICES, CORPORATE_ACTIONS, ATTRIBUTES, MEMBERS, INSTRUCTIONS):
        if table in tables:
            _check_known(work, table, "security_id")
    if PRICES in tables:
        _check_currency(work, PRICES, "coalesce(staged.currency, sign)", "known.currency")
    if CORPORATE_ACTIONS in tables:
        gives_shares = "type = 'spin_off' or (type = 'merger' and ratio is not null)"
        _check_known(work, CORPORATE_ACTIONS, "other_security_id", gives_shares)
        _check_currency(work, CORPORATE_ACTIONS, "sign", "coalesce(staged.currency, known.currency)")
    if INSTRUCTIONS in tables:
        _check_known(work, INSTRUCTIONS, "other_security_id", "action = 'replace'")
        _check_weights(work)
    if FX_RATES in tables and work.value("select bool_and(source is not null) from _in_fx_rates"):
        work.notes.append("Every row of fx_rates names a source, so none is a closing rate: leave theirs empty.")
    _note_odd_countries(work)


def _check_weights(work: Workspace) -> None:
    totals = """(
        select *, round(100 * sum(weight) over (partition by index_id, date order by file, place), 8) as so_far,
            round(100 * sum(weight) over (partition by index_id, date), 8) as total
        from _in_instructions)"""
    message = "the weights of {index_id} on {date} add up to {total}%, above 100%"
    refuse(work, totals, [(f"so_far > {100 + 100 * _WEIGHT_TOLERANCE}", message)])


def _note_odd_countries(work: Workspace) -> None:
    odd = work.rows("""
        select distinct code from (
            select unnest([country, listing_country]) as code from _in_securities
            union select country from _in_withholding_tax
        ) where not regexp_full_match(code, '[A-Z]{2}') order by code""")
    if odd:
        work.notes.append(f"These countries are not two-letter ISO codes: {listing(code for (code,) in odd)}.")


def _check_known(work: Workspace, table: Table, column: str, among: str = "true") -> None:
    unknown = f"from {table.staged} where ({among}) and {column} not in (select security_id from _in_known)"
    for file, place, security in work.rows(f"select file, place, {column} {unknown} order by all limit 1"):
        known = [security for (security,) in work.rows("select security_id from _in_known")]
        unpadded = [other for other in known if other.lstrip("0") == security]
        meant = unpadded[0] if unpadded else closest(security, known, cutoff=0.75)
        cause = f"unknown security {shown(security)}: it is not in `securities`."
        if work.origins[file].layout.named_field == column:
            cause += " The file has no security_id column, so its name was taken for the id."
        if meant:
            cause += f" Did you mean {shown(meant)}?"
        if others := work.rows(f"select distinct {column} {unknown} and {column} <> ? order by all", security):
            cause += f" Also unknown: {listing(other for (other,) in others)}."
        raise work.error(file, place, cause)


def _check_currency(work: Workspace, table: Table, stated: str, expected: str) -> None:
    pairs = work.rows(f"""
        select {stated} as stated, {expected}, min((file, place, security_id)) as first
        from {table.staged} as staged join _in_known as known using (security_id)
        where stated is not null group by all order by first""")
    for sign, currency, (file, place, security) in pairs:
        if not sign_fits(sign, currency):
            advice = "Correct one of them." if table is PRICES else "Give the amount's currency in a column 'currency'."
            raise work.error(file, place, f"the amount is in {sign}, but {shown(security)} is in {currency}. {advice}")
