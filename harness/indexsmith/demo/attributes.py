"""A security's rows of the attributes table."""

from collections.abc import Iterator
from datetime import date

from indexsmith.demo.chance import dice
from indexsmith.demo.listings import Listing

_SCORE_SPREAD = 2.0


def attribute_rows(listing: Listing, seed: str) -> Iterator[tuple[date, str, str, str | None]]:
    security = listing.security
    first, last = listing.days[0].item(), listing.days[-1].item()
    values: dict[str, dict[date, str | None]] = {name: {first: "0"} for name in security.zero.split()}
    if security.market_cap:
        values["shares_outstanding"] = {first: f"{round(security.market_cap / security.price, -3):.0f}"}
    assessed = [first, *(date(year, 1, 15) for year in range(first.year + 1, last.year + 1))]
    for name, usual in security.scores.items():
        scores = dice(seed, security.id, name).normal(usual, _SCORE_SPREAD, len(assessed)).clip(0, 100)
        values[name] = {day: f"{score:.1f}" for day, score in zip(assessed, scores, strict=True)}
    for name, dated in security.attributes.items():
        values.setdefault(name, {}).update({max(day, first): value for day, value in dated.items()})
    for name, dated in values.items():
        for day, value in dated.items():
            yield day, security.id, name, value
