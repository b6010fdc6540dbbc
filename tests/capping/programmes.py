"""Independent judges of the capping, as linear and mixed-integer programmes."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp, nnls

from capping.cases import groups_of, limits_of


def bounds_and_totals(members, rows):
    floors, ceilings, totals = np.zeros(len(members)), np.ones(len(members)), []
    for row in rows:
        for names in groups_of(members, row):
            if row["kind"] == "max":
                ceilings[names] = np.minimum(ceilings[names], [limits_of(members, row)[name] for name in names])
            elif row["kind"] == "min":
                floors[names] = np.maximum(floors[names], row["limit"])
            elif row["kind"] == "total":
                totals.append((np.isin(np.arange(len(members)), names).astype(float), row["limit"]))
    return floors, ceilings, totals


def is_possible(members, rows):
    """Variables, in percent: each weight, whether it is large, and what it counts towards the concentration total.

    Limits are multiples of 0.5%, so where all names can be held at all, each can have 0.005%.
    """
    count = len(members)
    floors, ceilings, totals = bounds_and_totals(members, rows)
    one, none, eye = np.ones(count), np.zeros(count), np.eye(count)
    constraints = [LinearConstraint(np.r_[one, none, none], 100, 100)]
    constraints.append(LinearConstraint(np.c_[eye, 0 * eye, 0 * eye], lb=np.maximum(100 * floors, 0.005)))
    constraints += [LinearConstraint(np.r_[names, none, none], ub=100 * total) for names, total in totals]
    for row in rows:
        if row["kind"] == "concentration":
            above, total = 100 * row.get("others_max", row["above"]), 100 * row["limit"]
            constraints += [
                LinearConstraint(np.c_[eye, above * eye, -eye], ub=above),
                LinearConstraint(np.c_[0 * eye, -np.diag(np.minimum(100 * ceilings, total)), eye], ub=0),
                LinearConstraint(np.r_[none, none, one], ub=total),
            ]
    bounds = Bounds(0, np.r_[100 * ceilings, one, 100 * one])
    result = milp(np.zeros(3 * count), constraints=constraints, bounds=bounds, integrality=np.r_[none, one, none])
    assert result.status in (0, 2), result.message
    return result.status == 0


def can_limit_the_largest(members, rows):
    """Variables, in percent: each weight, whether it may exceed others_max, its excess over a threshold, and that."""
    count, [rule] = len(members), [row for row in rows if row["kind"] == "largest"]
    floors, ceilings, totals = bounds_and_totals(members, rows)
    one, none, eye = np.ones(count), np.zeros(count), np.eye(count)
    constraints = [
        LinearConstraint(np.r_[one, none, none, 0], 100, 100),
        LinearConstraint(np.c_[eye, 0 * eye, 0 * eye, none], lb=np.maximum(100 * floors, 0.001)),
        *(LinearConstraint(np.r_[names, none, none, 0], ub=100 * total) for names, total in totals),
        LinearConstraint(np.c_[eye, 0 * eye, -eye, -one], ub=0),
        LinearConstraint(np.r_[none, none, one, rule["largest"]], ub=100 * rule["limit"]),
        LinearConstraint(np.c_[eye, -100 * eye, 0 * eye, none], ub=100 * (rule.get("others_max") or 1)),
        LinearConstraint(np.r_[none, one, none, 0], ub=rule["largest"]),
    ]
    bounds, is_whole = Bounds(0, np.r_[100 * ceilings, one, 100 * one, 100]), np.r_[none, one, none, 0]
    result = milp(np.zeros(3 * count + 1), constraints=constraints, bounds=bounds, integrality=is_whole)
    assert result.status in (0, 2), result.message
    return result.status == 0


def distance_from_pro_rata(members, rows, weights):
    """How far log(weight / uncapped) is from: a common term, less one for each full group, bent only at a bound."""
    weights = np.array(weights)
    floors, ceilings, totals = bounds_and_totals(members, rows)
    eye = np.eye(len(members))
    terms = [np.ones(len(members)), -np.ones(len(members)), *-eye[weights == ceilings], *eye[weights == floors]]
    terms += [-names for names, total in totals if names @ weights > total - 1e-15]
    return nnls(np.array(terms).T, np.log(weights / [member["weight"] for member in members]))[1]
