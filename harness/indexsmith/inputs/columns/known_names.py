"""The English and German column names that stand for each field. Of several in one file, the earliest here wins."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from indexsmith.inputs.tables import Table

_DATE = (
    "date, dates, datum, trade date, trading date, price date, nav date, as of, as of date, handelstag, stichtag, "
    "kursdatum, datetime, timestamp, zeitstempel, day, tag, period, time period, observation date"
)
_CLOSE = (
    "close, close price, closing price, close last, px last, schlusskurs, schluss, schlusspreis, last, last price, "
    "letzter kurs, letzter, zuletzt, price, kurs, preis, nav, net asset value, rücknahmepreis"
)
_VALID_FROM = "valid from, gültig ab, effective date, from, ab"
_SYNONYMS = {
    "date": _DATE,
    "time": "uhrzeit, zeit",
    "security_id": "security, ticker, symbol, ric, isin, wkn, valor, id, instrument, wertpapier, kürzel, stock, aktie",
    "currency": "ccy, crncy, currency code, währung",
    "name": "security name, company name, company, bezeichnung, unternehmen, firma",
    "country": "country code, country of incorporation, domicile, land, sitzland",
    "exchange": "mic, exchange code, börse, börsenplatz, handelsplatz",
    "listing_country": "country of listing, börsenland",
    "listing_date": "ipo date, first trading day, erstnotiz, erster handelstag",
    "close": _CLOSE,
    "adjusted_close": "adj close",
    # Not Umsatz, which is as often money as shares.
    "volume": "vol, px volume, accumulated volume, shares traded, volumen, handelsvolumen, stück, stücke, stückzahl",
    "dividend": "dividends, dividend amount, div cash, ex dividend, dividende, dividenden, ausschüttung",
    "split": "splits, stock split, stock splits, split coefficient, split factor, split ratio, aktiensplit",
    "base": "base currency, from, from currency, basis, basiswährung, von",
    "quote": "quote currency, to, to currency, kurswährung, nach, pair, currency pair, währungspaar, currency, währung",
    "source": "quelle",
    "units": "unit, amount, nominal, quantity, einheit, einheiten, menge, anzahl",
    "fx_rates.rate": f"fx rate, exchange rate, wechselkurs, devisenkurs, obs value, {_CLOSE}, value, wert",
    "rate_id": "id, series, ticker, symbol, name, referenzzins",
    "rates.rate": f"interest rate, zinssatz, zins, satz, volume weighted trimmed mean rate, obs value, value, {_CLOSE}",
    "ex_date": "ex dividend date, ex day, ex tag, ex datum, date, datum",
    "type": "action type, event type, action, event, typ, art, kapitalmassnahme",
    "amount": "betrag, dividend, dividends, dividende",
    "ratio": "verhältnis, factor, faktor, split ratio, stock splits",
    "other_security_id": "other security, other id, new security, acquirer",
    "dividend_disadvantage": "dividendennachteil",
    "attributes.date": f"{_DATE}, {_VALID_FROM}",
    "attribute": "field, attribut, merkmal, feld, kennzahl",
    "value": "wert",
    "valid_from": f"{_VALID_FROM}, date, datum",
    # Not "date", which in a list of securities is as often the day of the export.
    "securities.valid_from": "gültig ab",
    "overrides.value": "wert, price, level",
    "cancelled": "canceled, is cancelled, is canceled, storniert",
    "reason": "grund, begründung",
    "withholding_tax.rate": "tax rate, withholding tax, tax, steuersatz, quellensteuer, satz",
    "index_id": "index",
    "start_date": "start, from, from date, valid from, date added, added, beginn, von, gültig ab",
    "end_date": "end, ending, to, to date, thru, until, valid to, date removed, removed, ende, bis, gültig bis",
    "action": "instruction, type, aktion, anweisung",
    "weight": "target weight, gewicht, gewichtung",
    "effective_date": "effective, wirksam ab, gültig ab",
    "calendar": "kalender, exchange, mic, börse",
    "quotes.price": f"last, last price, px last, {_CLOSE}",
    "quotes.quote": "quote currency, pair, currency pair, kurswährung, währungspaar",
    "quotes.rate": "fx rate, exchange rate, wechselkurs",
    "level": f"index level, index value, indexstand, indexwert, stand, {_CLOSE}, value, wert",
    "return_type": "variant, variante",
}
_UNIT = re.compile(r"\s*(?:[(\[](?:in )?(?:(?!ADJ)[A-Z]{3}|[%$€£])[)\]]|\bin (?:[A-Z]{3}|[%$€£]))$")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(maxsize=20_000)
def simplify(heading: str) -> str:
    """A heading without its case, spacing, punctuation or unit."""
    bare = _UNIT.sub("", unicodedata.normalize("NFKC", heading).strip())
    return re.sub(r"[\W_]+", "", bare.casefold().translate(_UMLAUTS))


@lru_cache
def _synonyms(table: str, field: str) -> tuple[str, ...]:
    listed = _SYNONYMS.get(f"{table}.{field}") or _SYNONYMS.get(field, field)
    return tuple(simplify(name) for name in (field, *listed.split(",")))


def is_known_heading(heading: str) -> bool:
    return simplify(heading) in _ALL


def best_heading(headings: Iterable[str], table: Table, field: str) -> str | None:
    simple = {simplify(heading): heading for heading in headings}
    return next((simple[name] for name in _synonyms(table.name, field) if name in simple), None)


def is_adjusted_close(heading: str) -> bool:
    return bool(re.search(r"adj.*(close|price)|(close|price).*adj|bereinigt", simplify(heading)))


def match(cells: Mapping[int, str], table: Table, chosen: Mapping[str, str | None]) -> dict[str, list[int]]:
    """For each field, the columns that carry its best name. The user's choices come first."""
    columns: dict[str, list[int]] = {}
    for column, cell in cells.items():
        if simplify(cell):
            columns.setdefault(simplify(cell), []).append(column)
    found = {}
    for name, heading in chosen.items():
        if heading and (alike := columns.pop(simplify(heading), None)):
            found[name] = [column for column in alike if cells[column] == heading] or alike
    for field in table.headed_fields:
        best = next((name for name in _synonyms(table.name, field.name) if name in columns), None)
        if best and field.name not in chosen:
            found[field.name] = columns.pop(best)
    return found


_ALL = {simplify(name) for field, names in _SYNONYMS.items() for name in (field.split(".")[-1], *names.split(","))}
_ALL |= {"open", "high", "low"}
