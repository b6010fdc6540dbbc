"""Conditions: screens, subsets and requirements."""

import operator
import re

from .arithmetic import Failure, exceeds, flag, number, settle
from .definition import as_list

LIMITS = {"min": operator.ge, "max": operator.le, "above": operator.gt, "below": operator.lt}


def passes(condition, security, measures, is_member, if_missing):
    if is_member and condition.get("members") == "exempt":
        return True
    if is_member:
        condition = condition | condition.get("members", {})
    if_missing = condition.get("if_missing", if_missing)
    for key, combine in (("any_of", any), ("all_of", all)):
        if key in condition:
            return combine(passes(part, security, measures, is_member, if_missing) for part in condition[key])

    value = measures.value(security, condition["field"], condition)
    if "missing" in condition:
        return (value is None) == flag(condition["missing"])
    if value is None:
        if if_missing == "error":
            raise Failure(f"{security} has no {condition['field']} on {measures.day}")
        return if_missing == "include"
    return all(_meets(value, key, limit) for key, limit in condition.items())


def _plain(text):
    return re.sub("[ _-]+", "_", str(text).lower())


def _meets(value, key, limit):
    if key in LIMITS:
        return LIMITS[key](settle(number(value)), number(limit))
    if key in ("in", "not_in"):
        return (_plain(value) in map(_plain, as_list(limit))) == (key == "in")
    return key != "is" or flag(value) == flag(limit)


class Judge:
    """Applies one day's conditions, knowing who is a member and the judge of the last selection."""

    def __init__(self, measures, members=(), previous=None):
        self.measures, self.members, self.previous = measures, set(members), previous
        self.rules, self.selection = measures.rules, measures.selection

    def subset(self, names, securities, if_missing="error"):
        """Those of the securities that are in any of the named subsets."""
        conditions = [self.rules["subsets"][name] for name in as_list(names)]
        return {
            security
            for security in securities
            if any(passes(each, security, self.measures, security in self.members, if_missing) for each in conditions)
        }

    def is_eligible(self, security, at_review=False):
        is_member = at_review or security in self.members
        if is_member and not at_review and not flag(self.selection.get("retest_members", "true")):
            return True
        return all(
            passes(screen, security, self.measures, is_member, "exclude")
            or (screen.get("significant_ipos") == "exempt" and self._is_significant_ipo(security))
            for screen in self.selection.get("screens", [])
            if not at_review or flag(screen.get("at_review", "false"))
        )

    def _is_significant_ipo(self, security):
        rule, size = self.selection.get("significant_ipo"), company_size(security, self.measures)
        if not (rule and size and self.previous and self.members):
            return False
        if self.measures.value(security, "months_listed") >= int(rule.get("months", 6)):
            return False
        sizes = [company_size(member, self.previous.measures) for member in self.members]
        smaller = sum(other is not None and exceeds(size, other) for other in sizes)
        return smaller >= number(rule.get("larger_than", "50%")) * len(sizes)

    def check_requirements(self, members, added=None):
        """Missing data shows no breach. After an instruction, only a breach by an added name counts."""
        for rule in self.selection.get("requirements", []):
            failing = {name for name in members if not passes(rule, name, self.measures, False, "include")}
            enough = len(members) - len(failing) >= number(rule.get("share", 1)) * len(members)
            if not enough and (added is None or failing & added):
                raise Failure(f"{sorted(failing)} break the requirement {rule}")


def company_size(security, measures):
    return measures.number(security, "company_market_cap") or measures.value(security, "market_cap")


def check_count(rules, count):
    limits = rules.get("selection", {}).get("count", {})
    if not int(limits.get("min", 1)) <= count <= int(limits.get("max", count)):
        raise Failure(f"{count} members break the count limits {limits}")
