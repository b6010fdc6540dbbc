"""Random choices, and the span of the market."""

from datetime import date
from random import Random

from reference.dates import DAY, add_months

FIRST, LAST = date(2021, 1, 4), date(2023, 6, 30)
FIRST_START, LAST_START = date(2021, 8, 2), date(2022, 2, 28)
HOLIDAYS = ["2021-11-25", "2021-12-24", "2021-12-27", "2022-01-03", "2022-04-15", "2022-04-18", "2022-05-03"]
HOLIDAYS += ["2022-06-02", "2022-07-04", "2022-08-01", "2022-11-25", "2022-12-26", "2023-04-07", "2023-05-01"]


class Dice(Random):
    def chance(self, probability):
        return self.random() < probability

    def one(self, *choices):
        return self.choice(choices)

    def some(self, choices, least, most):
        return self.sample(list(choices), min(len(choices), self.randint(least, most)))

    def maybe(self, probability, **keys):
        """Each of the keys, with that probability."""
        return {key: value for key, value in keys.items() if self.chance(probability)}

    def day(self, first=FIRST, last=LAST):
        return first + self.randint(0, (last - first).days) * DAY

    def awkward_day(self, first=FIRST, last=LAST):
        """Often a holiday, or near the turn of a month, where most schedules act."""
        day = self.day(first, last)
        if self.chance(0.15):
            awkward = date.fromisoformat(self.choice(HOLIDAYS))
        else:
            awkward = add_months(day, 1).replace(day=1) + self.randint(-6, 2) * DAY if self.chance(0.4) else day
        return awkward if first <= awkward <= last else day

    def percentages(self, count):
        """Whole, positive percentages that add up to 100."""
        cuts = [0, *sorted(self.sample(range(1, 100), count - 1)), 100]
        return [f"{high - low}%" for low, high in zip(cuts, cuts[1:], strict=False)]
