"""Stores a run's definitions as the tables of schema.sql."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from hashlib import sha256
from itertools import groupby, product
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from indexsmith.action_types import FINAL_EXITS
from indexsmith.common.rows import insert_rows
from indexsmith.definitions.calendar_names import WEEKDAYS, doubt_about
from indexsmith.definitions.model import Definition
from indexsmith.definitions.overlay_rows import add_overlays
from indexsmith.definitions.reader import Index
from indexsmith.definitions.rows import Rows, content_id
from indexsmith.definitions.rulebook_rows import add_rulebook, add_start_rulebook, reads_members
from indexsmith.definitions.schedule_rows import add_schedule


def store_definitions(con: DuckDBPyConnection, indices: list[Index], with_own_prices: Collection[str] = ()) -> None:
    """An index in `with_own_prices` has overrides, so it shares its quotes with no other."""
    rows = Rows()
    for index in sorted(indices, key=lambda index: index.definition.id):
        calendar_id = _add_calendar(rows, index)
        _add_index(rows, index, calendar_id)
        _add_versions(rows, index)
        _add_series(rows, index.definition, calendar_id, index.definition.id in with_own_prices)
    add_overlays(rows, indices)
    con.execute(Path(__file__).with_name("schema.sql").read_text(encoding="utf-8"))
    for table, table_rows in rows.tables.items():
        insert_rows(con, f"definition.{table}", table_rows)


def _versions(index: Index) -> Iterator[tuple[dict[str, date], Definition]]:
    """The definition as it stands between amendments, each with its days."""
    versions = [(date.min, index.definition), *index.amended]
    last_days = [*(day - timedelta(1) for day, _ in index.amended), date.max]
    for (valid_from, version), valid_to in zip(versions, last_days, strict=True):
        yield {"valid_from": valid_from, "valid_to": valid_to}, version


def _add_calendar(rows: Rows, index: Index) -> str:
    spans: list[dict[str, Any]] = []
    for calendar, versions in groupby(_versions(index), lambda version: version[1].calendar):
        days = [days for days, _ in versions]
        spans.append(
            {
                "valid_from": days[0]["valid_from"],
                "valid_to": days[-1]["valid_to"],
                "open_calendars": sorted(set(calendar.open)) or [WEEKDAYS],
                "closed_on": calendar.closed_on,
                "open_on": calendar.open_on,
                "closes_on_half_days": calendar.half_days == "closed",
                "doubts": [doubt for name in sorted(set(calendar.open)) if (doubt := doubt_about(name))],
            }
        )
    calendar_id = content_id(spans)
    for span in spans if rows.is_new("calendars", calendar_id) else []:
        rows.add("calendars", calendar_id=calendar_id, **span)
    return calendar_id


def _add_index(rows: Rows, index: Index, calendar_id: str) -> None:
    definition, calculation = index.definition, index.definition.calculation
    # A selection day that only follows the fixing day must follow its amendments too, when it is read back.
    implied = definition.schedule.fixing.model_fields_set - set(index.content.get("schedule", {}).get("selection", {}))
    text = definition.model_dump_json(
        by_alias=True, exclude_defaults=True, exclude={"schedule": {"selection": implied}}
    )
    rows.add(
        "indices",
        index_id=definition.id,
        name=definition.name or definition.id,
        definition=text,
        definition_hash=sha256(text.encode()).hexdigest(),
        start_date=definition.start.date,
        base_level=definition.start.level,
        start_rulebook_id=add_start_rulebook(rows, definition),
        start_divisor=definition.start.divisor,
        is_taken_over=definition.start.shares is not None,
        parent_id=index.parent_id,
        ends_on=definition.end,
        calendar_id=calendar_id,
        reads_members=any(map(reads_members, index.versions)),
        compares_candidates=any(version.comparing_fields() for version in index.versions),
        has_basket=definition.has_basket,
        has_successors=bool(calculation.exits.successor),
        is_price_weighted=definition.is_price_weighted,
        formula=calculation.formula,
        carries_published=calculation.carry_level == "published",
        level_places=calculation.rounding.level,
        share_places=calculation.rounding.shares,
        divisor_places=calculation.rounding.divisor,
        exit_treatment=calculation.exits.treatment,
        holds_insolvent=calculation.exits.insolvency == "hold",
        exit_types=[*FINAL_EXITS, *calculation.exits.also_on],
        unpriced_insolvency=calculation.unpriced.insolvency,
        exits_pay_fee=calculation.exits.transaction_fee,
        max_disrupted_days=calculation.max_disrupted_days,
        stale_after_days=calculation.stale_after_days,
        instruction_lag=definition.instructions.lag,
        has_controls=definition.controls is not None,
        **(definition.controls.model_dump() if definition.controls else {}),
    )
    for security_id, shares in (definition.start.shares or {}).items():
        rows.add("start_shares", index_id=definition.id, security_id=security_id, shares=shares)


def _add_versions(rows: Rows, index: Index) -> None:
    for days, version in _versions(index):
        add_schedule(rows, version, days)
        rows.add(
            "versions",
            index_id=index.definition.id,
            **days,
            rulebook_id=add_rulebook(rows, version),
            annual_fee=version.calculation.annual_fee,
            transaction_fee=version.calculation.transaction_fee,
            over_days=version.schedule.rebalance.over_days if version.schedule.rebalance else 1,
            steps_in_shares=bool(version.schedule.rebalance and version.schedule.rebalance.steps_in == "shares"),
        )
    for day, new_day in index.moved.items():
        rows.add("moved_days", index_id=index.definition.id, date=day, moved_to=new_day)


def _add_series(rows: Rows, definition: Definition, calendar_id: str, has_own_prices: bool) -> None:
    calculation = definition.calculation
    # Only an exit that is spread pro rata has terms.
    terms_from = calculation.unpriced.merger_terms_from if calculation.exits.treatment == "pro_rata" else None
    unpriced = {"merger_terms_from": terms_from, "unpriced_spin_off": calculation.unpriced.spin_off}
    for position, (currency, return_type) in enumerate(product(definition.currencies, definition.return_types)):
        market_id, _ = rows.share(
            "markets",
            "market_id",
            calendar_id=calendar_id,
            currency=currency,
            price_places=calculation.rounding.price,
            fx_places=calculation.rounding.fx,
            holds_insolvent=calculation.exits.insolvency == "hold",
            zeroes_on_weekdays=calculation.exits.zero_on == "weekdays",
            fixing_fx_source=definition.weighting.fx_source,
            overridden_for=definition.id if has_own_prices else None,
            **{key: value for key, value in unpriced.items() if value},
        )
        tax_rates = [
            tax.model_dump() | {"valid_from": tax.valid_from or date.min} for tax in calculation.withholding_tax
        ]
        treatment_id, is_new = rows.share(
            "treatments",
            "treatment_id",
            also_by=tax_rates,
            market_id=market_id,
            formula=calculation.formula,
            dividend_formula=calculation.dividend_formula,
            takes_regular_dividends=return_type != "PR",
            is_taxed=return_type == "NTR" or (return_type == "PR" and calculation.special_dividends == "net"),
            taxes_by_isin=calculation.tax_country == "isin",
            # Left out otherwise, since published rows are found by the id that this content makes.
            **({"is_price_weighted": True} if definition.is_price_weighted else {}),
        )
        for tax_rate in tax_rates if is_new else []:
            rows.add("tax_rates", treatment_id=treatment_id, **tax_rate)
        rows.add(
            "series",
            series_no=len(rows.tables["series"]) + 1,
            index_id=definition.id,
            return_type=return_type,
            currency=currency,
            is_lead=position == 0,
            market_id=market_id,
            treatment_id=treatment_id,
        )
