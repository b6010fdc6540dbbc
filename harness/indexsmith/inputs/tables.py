"""The input tables: their columns, what makes a row unique, and the forms their files may take."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from indexsmith.action_types import DIVIDENDS


class Kind(Enum):
    ID = auto()  # kept exactly
    TEXT = auto()
    CODE = auto()  # upper case
    WORD = auto()  # lower case with underscores
    CURRENCY = auto()
    DATE = auto()
    MOMENT = auto()  # a date with its time of day
    MONEY = auto()  # may carry a currency sign
    COUNT = auto()  # may be written 1.2M
    FRACTION = auto()  # 12% is 0.12
    RATIO = auto()  # a fraction that may also be written 4:1 or 1/10
    PERCENT = auto()  # 12% is 12
    DIGITS = auto()  # a number kept as text, so that no published digit is lost
    READING = auto()  # the number that a text stands for, if any
    EVIDENCE = auto()  # only looked at, so never a reason to refuse a row


DATES = {Kind.DATE, Kind.MOMENT}
NUMBERS = {Kind.MONEY, Kind.COUNT, Kind.FRACTION, Kind.RATIO, Kind.PERCENT, Kind.DIGITS, Kind.READING}


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    is_required: bool = True
    is_stored: bool = True

    @property
    def sql_type(self) -> str:
        if self.kind in DATES:
            return "date" if self.kind is Kind.DATE else "timestamp"
        return "double" if self.kind in NUMBERS - {Kind.DIGITS} else "varchar"


@dataclass(frozen=True)
class Table:
    name: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()  # new rows replace the stored rows of the same key
    within_key: tuple[str, ...] = ()  # SQL that tells apart the rows of one key
    subject: str | None = None  # the field that a file's name, or a wide file's headings, may give
    observation: str | None = None  # in a time series, the field that fills a wide file

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.fields if field.is_stored]

    @property
    def headed_fields(self) -> list[Field]:
        """The fields that a file can have a column for."""
        return [field for field in self.fields if field.kind is not Kind.READING]

    @property
    def dated_by(self) -> str:
        """The column of a stored row's own date."""
        return next(field.name for field in self.fields if field.kind is Kind.DATE and field.name in self.key)

    @property
    def staged(self) -> str:
        """The temporary table of the rows just read."""
        return f"_in_{self.name}"

    @property
    def rejected(self) -> str:
        """The temporary table of the bad rows taken out of `staged`."""
        return f"_in_bad_{self.name}"

    def column_or_null(self, name: str, alias: str) -> str:
        return f"{alias}.{name}" if name in self.columns else "null::varchar"


def optional(name: str, kind: Kind, *, is_stored: bool = True) -> Field:
    return Field(name, kind, is_required=False, is_stored=is_stored)


def same(columns: Iterable[str], one: str = "stored", other: str = "given") -> str:
    """SQL for two rows that agree in these columns."""
    return " and ".join(f"{one}.{name} is not distinct from {other}.{name}" for name in columns)


_DATE = Field("date", Kind.DATE)
_SECURITY = Field("security_id", Kind.ID)
_OTHER_SECURITY = optional("other_security_id", Kind.TEXT)
_INDEX = Field("index_id", Kind.ID)
_CANCELLED = optional("cancelled", Kind.WORD, is_stored=False)

SECURITIES = Table(
    "securities",
    (
        _SECURITY,
        Field("currency", Kind.CURRENCY),
        optional("name", Kind.TEXT),
        optional("country", Kind.CODE),
        optional("exchange", Kind.CODE),
        optional("listing_country", Kind.CODE),
        optional("listing_date", Kind.DATE),
        optional("valid_from", Kind.DATE),
        _CANCELLED,
    ),
    key=("security_id", "valid_from"),
)
PRICES = Table(
    "prices",
    (
        _DATE,
        _SECURITY,
        Field("close", Kind.MONEY),
        optional("volume", Kind.COUNT),
        optional("currency", Kind.CURRENCY, is_stored=False),
        optional("dividend", Kind.MONEY, is_stored=False),
        optional("split", Kind.RATIO, is_stored=False),
        optional("adjusted_close", Kind.EVIDENCE, is_stored=False),
        _CANCELLED,
    ),
    key=("date", "security_id"),
    subject="security_id",
    observation="close",
)
FX_RATES = Table(
    "fx_rates",
    # A pair such as EURUSD in `quote` gives the base too.
    (
        _DATE,
        optional("base", Kind.CURRENCY),
        Field("quote", Kind.CURRENCY),
        Field("rate", Kind.MONEY),
        optional("source", Kind.WORD),
        optional("units", Kind.COUNT, is_stored=False),  # of the base, that the rate is for
        _CANCELLED,
    ),
    key=("date", "base", "quote", "source"),
    subject="quote",
    observation="rate",
)
RATES = Table(
    "rates",
    (_DATE, Field("rate_id", Kind.ID), Field("rate", Kind.PERCENT), _CANCELLED),
    key=("date", "rate_id"),
    subject="rate_id",
    observation="rate",
)
CORPORATE_ACTIONS = Table(
    "corporate_actions",
    (
        Field("ex_date", Kind.DATE),
        _SECURITY,
        Field("type", Kind.WORD),
        optional("amount", Kind.MONEY),
        optional("currency", Kind.CURRENCY),
        optional("ratio", Kind.RATIO),
        _OTHER_SECURITY,
        optional("dividend_disadvantage", Kind.MONEY),
        optional("action_id", Kind.TEXT),
        optional("tax_rate", Kind.FRACTION),
        optional("ratio_basis", Kind.WORD),
        optional("status", Kind.WORD, is_stored=False),
        _CANCELLED,
    ),
    key=("ex_date", "security_id", "type"),
    within_key=(
        f"case when type in {DIVIDENDS} then amount end",
        "case when type = 'spin_off' then other_security_id end",
    ),
    subject="security_id",
)
ATTRIBUTES = Table(
    "attributes",
    (
        _DATE,
        _SECURITY,
        Field("attribute", Kind.WORD),
        optional("value", Kind.TEXT),
        optional("number", Kind.READING),
        _CANCELLED,
    ),
    key=("date", "security_id", "attribute"),
    subject="security_id",
)
WITHHOLDING_TAX = Table(
    "withholding_tax",
    (Field("valid_from", Kind.DATE), Field("country", Kind.CODE), Field("rate", Kind.FRACTION), _CANCELLED),
    key=("valid_from", "country"),
)
MARKET_CLASSES = Table(
    "market_classes",
    (Field("valid_from", Kind.DATE), Field("country", Kind.CODE), Field("market_class", Kind.WORD), _CANCELLED),
    key=("valid_from", "country"),
)
MEMBERS = Table(
    "members",
    (_INDEX, _DATE, _SECURITY, optional("end_date", Kind.DATE, is_stored=False), _CANCELLED),
    key=("index_id", "date"),
    within_key=("security_id",),
    subject="index_id",
)
INSTRUCTIONS = Table(
    "instructions",
    (
        _INDEX,
        _DATE,
        Field("action", Kind.WORD),
        _SECURITY,
        optional("weight", Kind.FRACTION),
        _OTHER_SECURITY,
        optional("effective_date", Kind.DATE),
        _CANCELLED,
    ),
    key=("index_id", "date"),
    within_key=("security_id", "effective_date"),
    subject="index_id",
)
HOLIDAYS = Table(
    "holidays",
    (Field("calendar", Kind.CODE), _DATE, optional("status", Kind.WORD), _CANCELLED),
    key=("calendar", "date"),
    subject="calendar",
)
DISRUPTIONS = Table("disruptions", (_INDEX, _DATE, _CANCELLED), key=("index_id", "date"), subject="index_id")
LEVEL_ADJUSTMENTS = Table(
    "level_adjustments",
    (_INDEX, _DATE, Field("amount", Kind.MONEY), _CANCELLED),
    key=("index_id", "date"),
    subject="index_id",
)
OVERRIDES = Table(
    "overrides",
    (
        _INDEX,
        _DATE,
        optional("security_id", Kind.ID),
        Field("value", Kind.MONEY),
        Field("reason", Kind.TEXT),
        _CANCELLED,
    ),
    key=("index_id", "date", "security_id"),
    subject="index_id",
)

STORED = (
    SECURITIES,
    PRICES,
    FX_RATES,
    RATES,
    CORPORATE_ACTIONS,
    ATTRIBUTES,
    WITHHOLDING_TAX,
    MARKET_CLASSES,
    MEMBERS,
    INSTRUCTIONS,
    HOLIDAYS,
    DISRUPTIONS,
    LEVEL_ADJUSTMENTS,
    OVERRIDES,
)

_MOMENT = (optional("date", Kind.MOMENT), optional("time", Kind.TEXT))
QUOTES = Table(
    "quotes",
    (
        *_MOMENT,
        optional("security_id", Kind.ID),
        optional("price", Kind.MONEY),
        optional("base", Kind.CURRENCY),
        optional("quote", Kind.CURRENCY),
        optional("rate", Kind.MONEY),
        optional("source", Kind.WORD),
    ),
    subject="security_id",
    observation="price",
)
FX_QUOTES = Table("fx_rates", (*_MOMENT, *FX_RATES.fields[1:-1]), subject="quote", observation="rate")
LEVELS = Table(
    "levels",
    (
        _DATE,
        Field("level", Kind.DIGITS),
        optional("return_type", Kind.CODE),
        optional("currency", Kind.CURRENCY),
        optional("index_id", Kind.ID),
    ),
    key=("date", "return_type", "currency", "index_id"),
    subject="return_type",
    observation="level",
)
