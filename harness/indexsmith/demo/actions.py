"""Corporate actions: when regular dividends fall, what an action's terms are, and where it leaves the price."""

from dataclasses import dataclass
from datetime import date

from indexsmith.demo.chance import Days, dice
from indexsmith.demo.model import Action, Security

_SESSIONS_A_YEAR = 252


@dataclass(frozen=True)
class Terms:
    """A row of corporate_actions."""

    ex_date: date
    security_id: str
    type: str
    amount: float | None
    currency: str | None
    ratio: float | None
    other_security_id: str | None
    dividend_disadvantage: float | None


def regular_dividends(security: Security, sessions: Days, a_year: int, seed: str) -> list[Action]:
    if not security.dividend_yield:
        return []
    gap = _SESSIONS_A_YEAR // a_year
    first = int(dice(seed, security.id, "dividends").integers(5, gap))
    cash = security.dividend_yield / a_year
    return [
        Action(date=day.item(), security=security.id, type="cash_dividend", cash=cash) for day in sessions[first::gap]
    ]


def terms_of(action: Action, price: float, cash_rate: float, other_price: float | None) -> Terms:
    """`cash_rate` turns the security's currency into that of the cash; `other_price` is in the security's."""

    def in_cash(share: float | None) -> float | None:
        return None if share is None else _tidy(share * price * cash_rate)

    ratio = _tidy(action.stock * price / other_price) if action.stock and other_price else action.ratio
    amount, disadvantage = in_cash(action.cash), in_cash(action.disadvantage)
    return Terms(action.date, action.security, action.type, amount, action.currency, ratio, action.other, disadvantage)


def theoretical_price(terms: Terms, price: float, cash_rate: float, other_price: float | None) -> float:
    cash = ((terms.amount or 0) + (terms.dividend_disadvantage or 0)) / cash_rate
    ratio = terms.ratio or 0
    match terms.type:
        case "cash_dividend" | "special_dividend":
            return price - cash
        case "spin_off":
            return price - ratio * (other_price or 0)
        case "rights" if cash < price:
            return (price + ratio * cash) / (1 + ratio)
        case "buyback" if cash > price:
            return (price - ratio * cash) / (1 - ratio)
        case "split" | "capital_reduction":
            return price / ratio
        case "stock_dividend":
            return price / (1 + ratio)
    return price


def _tidy(number: float) -> float:
    return float(f"{number:.3g}")
