"""Writes a market, then definitions that the reference shows to be workable on it."""

from contextlib import suppress
from pathlib import Path

from reference import Market, calculate
from reference.definition import Definition
from reference.limits import NotConverged

from . import definitions, interventions, money, timetables
from .attributes import attribute_rows
from .dice import FIRST_START, LAST_START, Dice
from .files import write_definition, write_tables
from .prices import Walk
from .securities import cast, security_row

SHIPPED = {5: "nai", 11: "agtech", 17: "biene_bio", 23: "green_funds", 29: "ethical_low_vol"}
DOOMED_EVERY = 20
ATTEMPTS = 30


def write_scenarios(folder, seed, count):
    """Writes `folder/data` and `folder/indices`, and returns the definition files.

    Every twentieth is meant to fail part of the way. A larger count only adds to the scenarios of a smaller one.
    """
    folder = Path(folder)
    securities = write_market(folder / "data", Dice(seed))
    market = Market(folder / "data")
    tables = {"members": [], "instructions": [], "disruptions": [], "level_adjustments": []}
    paths = []
    for position in range(count):
        for attempt in range(ATTEMPTS):
            scenario = Scenario(folder, market, position, f"{seed} {position} {attempt}")
            # A shipped index's caps may never hold on so small a market, and then a random one takes its place.
            with suppress(NotConverged):
                if scenario.draw(securities, SHIPPED.get(position) if attempt < 5 else None):
                    break
        else:
            raise RuntimeError(f"no workable definition for scenario {position} of seed {seed}")
        paths.append(scenario.path)
        for name, rows in scenario.tables.items():
            tables[name] += rows
    write_tables(folder / "data", tables)
    return paths


def write_market(folder, dice):
    securities = cast(dice)
    walks = [Walk(dice, security).run() for security in securities]
    tables = {
        "securities": [security_row(dice, security) for security in securities],
        "prices": [row for walk in walks for row in walk.prices],
        "corporate_actions": [row for walk in walks for row in walk.actions],
        "attributes": attribute_rows(dice, securities),
        "fx_rates": money.fx_rows(dice),
        "rates": money.rate_rows(dice),
        "withholding_tax": money.tax_rows(dice),
        "holidays": list(money.HOLIDAY_ROWS),
        "market_classes": list(money.MARKET_CLASS_ROWS),
    }
    for rows in tables.values():
        dice.shuffle(rows)  # no result may depend on the order of rows
    tables["fx_rates"] += money.forward_rows(Dice(f"forwards {dice.random()}"), tables["fx_rates"])
    write_tables(folder, tables)
    return securities


class Scenario:
    def __init__(self, folder, market, position, seed):
        self.folder, self.market, self.position = folder, market, position
        self.dice, self.moving_dice = Dice(seed), Dice(f"{seed} moved")
        self.path = folder / "indices" / f"scenario_{position:03}.yml"
        self.tables = {"members": [], "instructions": [], "disruptions": [], "level_adjustments": []}

    def draw(self, securities, shipped):
        """Returns whether the draw is workable."""
        dice, is_doomed = self.dice, self.position % DOOMED_EVERY == DOOMED_EVERY - 1
        if shipped:
            write_definition(self.path, definitions.on_shipped(dice, securities, shipped))
        else:
            rules = definitions.random_definition(dice, self.market, securities, self.position)
            if self.position % 20 == 2:
                rules = definitions.holding_everything(rules, self.position // 20)
            rules = self._started_on_schedule(definitions.doomed(dice, rules) if is_doomed else rules)
            self._write(self._with_moves(rules))

        definition = Definition(self.path)
        self.tables["members"] = interventions.member_rows(dice, definition, securities)
        self.tables["disruptions"] = interventions.disruption_rows(dice, definition, self._calculate(FIRST_START))
        self.tables["level_adjustments"] = interventions.adjustment_rows(dice, definition)
        result = self._calculate()
        if is_doomed:
            return bool(result.failure) and result.failure[0] > LAST_START and not result.notes
        return not (result.failure or result.notes) and self._instruct(definition, result)

    def _started_on_schedule(self, rules):
        """Half of the starts move to a rebalance day, whose own selection and fixing days then apply."""
        write_definition(self.path, rules)
        due = [event.effective_date for event in self._calculate(FIRST_START).schedule if event.kind != "review"]
        due = [day for day in due if rules["start"]["date"] < day <= LAST_START]
        moves_for_members = "open_for_members" in rules.get("schedule", {}).get("rebalance", {})
        if due and not moves_for_members and self.dice.chance(0.5):
            return rules | {"start": rules["start"] | {"date": due[0]}}
        return rules

    def _with_moves(self, rules):
        """More often with reviews, since few of them change anything."""
        share = 0.7 if "review" in rules.get("schedule", {}) else 0.35
        # The test of anchors needs the 7th and the 14th to be in mid-rebalance on its day.
        if self.position in (7, 14) or not self.moving_dice.chance(share):
            return rules
        write_definition(self.path, rules)
        moved = timetables.moves(self.moving_dice, self.market, Definition(self.path))
        return definitions.with_moves(self.moving_dice, rules, moved)

    def _write(self, rules):
        if self.position % 7 == 3:
            parent, rules = definitions.as_extension(rules, f"../parents/{self.path.name}")
            write_definition(self.folder / "parents" / self.path.name, parent)
        write_definition(self.path, self.dice.maybe(0.5, id=self.path.stem) | rules)

    def _instruct(self, definition, result):
        """Earlier instructions change who is held, so those that the reference then refuses are taken back."""
        batches = interventions.instruction_batches(self.dice, self.market, definition, result)
        while batches:
            self.tables["instructions"] = [row for rows in batches.values() for row in rows]
            result = self._calculate()
            if not result.failure:
                return not result.notes
            del batches[max((due for due in batches if due <= result.failure[0]), default=min(batches))]
        self.tables["instructions"] = []
        return True

    def _calculate(self, until=None):
        write_tables(self.folder / "data", self.tables)
        self.market.read_index_tables(self.folder / "data")
        return calculate(self.market, self.path, until)
