"""On random stocks, every figure and claim of a finding agrees with the result's own JSON."""

import math
import random
import re

import numpy as np
import pytest

import binmate
from tests.analysis.report.story.claims import assert_borne_out
from tests.analysis.report.story.products import random_stock
from tests.support import pair, write

KINDS = ["exact", "same-bin", "multistage-ga", "single-stage-ga", "max-yield", "part-by-part"]


def plan_claims(found, scenario):
    fits, built, frontier = found["fits"], found["assemblies"], found["frontier"]
    only, one = next(iter(fits.values())), len(fits) == 1
    each = {name: own.per_assembly for name, own in scenario.machined.items()}
    most = min(int(np.sum(found["counts"][name])) // n for name, n in each.items())
    key = (
        "worst_share" if not one else "guaranteed_range" if found["upper"] is not None else "range"
    )
    bound = found["lower_bound" if one else "worst_share_bound"]
    graded = [own["grades"] for own in fits.values() if own["grades"]]

    def safe(group):
        spans = group["fits"].values() if "fits" in group else [group]
        limits = (own["limits"] or (-math.inf, math.inf) for own in fits.values())
        return all(
            a <= s["lower"] and s["upper"] <= b for s, (a, b) in zip(spans, limits, strict=True)
        )

    def by_bins():
        count = sum(group["count"] for group in found["groups"] if safe(group))
        return count, count / built

    def by_readings():
        return found["yield"] * built, found["yield"]

    def replanned(**matching):
        settings = {"matching.method": "exact", "matching.allow_surplus": 0}
        settings |= {f"matching.{name}": value for name, value in matching.items()}
        return binmate.plan(scenario, settings=settings).to_dict()

    def step(index):
        return frontier[index][key], frontier[index]["assemblies"]

    def fewer(index):
        return *step(index), frontier[0]["assemblies"] - frontier[index]["assemblies"]

    def unused():
        return len(set.intersection(*(set(own["unused"]) for own in graded)))

    return {
        "The plan builds # assembl": lambda: built,
        "leaves no surplus": lambda: not any(found["surplus"].values()),
        "leaves over # of @": lambda name: found["surplus"][name],
        'leaves over [^ ]+ of "a" and # of @': lambda name: found["surplus"][name],
        "scrapped: # of @": lambda name: found["scrapped"][name],
        'scrapped: [^ ]+ of "a" and # of @': lambda name: found["scrapped"][name],
        "gives up # assembl": lambda: most - built,
        "by choice": lambda: scenario.matching.allow_surplus and built < most,
        r"the limits \(# to #\)": lambda: only["limits"],
        r"# \(#\) (?:is|are) surely": by_bins,
        "surely": lambda: (
            found["true_yield"] is None and "gauge" not in scenario.to_dict()["components"]["b"]
        ),
        r"By the bin edges # \(#\)": by_bins,
        r"By the readings,? # \(#\)": by_readings,
        "limits.*, against # if assembled as they come[a-z ]*[.]": lambda: found[
            "interchangeable_yield"
        ],
        r"about (?P<t1>[\d.]+)% will truly": lambda share: (
            abs(float(share) / 100 - found["true_yield"]) <= 0.005 + 1e-9
        ),
        "a stack-up of # to #: a range of #, .* allow #": lambda: [
            found[own] for own in ("lower", "upper", "guaranteed_range", "worst_case_range")
        ],
        "stack-ups span #, against #": lambda: (found["range"], found["interchangeable_range"]),
        ": # less": lambda: 1 - found["range"] / found["interchangeable_range"],
        ": # more": lambda: found["range"] / found["interchangeable_range"] - 1,
        "fit @ is the tightest": lambda name: fits[name]["share"] == found["worst_share"],
        "(?:range|readings|of each) takes #": lambda: found["worst_share"],
        "Next is @, at #": lambda name: fits[name]["share"],
        "fit @ makes the most rejects: #": lambda name: 1 - fits[name]["yield"],
        "plan of # assembl": lambda: built,
        "no plan builds more than #": lambda: built,
        "It is proven": lambda: found["proven_optimal"],
        "This is the optimum": lambda: found["worst_share_gap"] == 0,
        "no more of them outside": lambda: found["limits_first"],
        "This plan's [a-z ()]+ is #": lambda: found[key],
        "(?:below|proven to have) #": lambda: bound,
        "proven to have": lambda: found["bound_is_optimum"],
        "all # assemblies that the stock allows[^0-9]*#": lambda: (most, replanned()[key]),
        "as many with #, which is #": lambda: (own := replanned()[key], 1 - own / found[key]),
        "can be # for # assembl": lambda: step(0),
        r"assembl[a-z]+(?:,| and) # for # \(# fewer": lambda: fewer(1),
        r"fewer\) and # for # \(# fewer": lambda: fewer(2),
        r"To build #, use .*=(?P<t1>[\d.]*\d)": lambda share: replanned(allow_surplus=float(share))[
            "assemblies"
        ],
        "last stage matches #": lambda: found["last_stage_share"],
        "Every one of the # grades": lambda: 3 - unused(),
        "# of the # grades of[^;]*; never used: [^µ]*": lambda: (3 - unused(), 3),
        "# assembl[a-z]+ in @": lambda name: fits[name]["beyond_grades"],
        "No grade brings # assembl[a-z]+ within": lambda: found["beyond_grades"],
    }


@pytest.mark.parametrize("method", KINDS)
def test_what_a_plan_says_is_so(method):
    for seed in range(6):
        scenario = random_stock(random.Random(f"{method} {seed}"), method)
        result = binmate.plan(scenario)
        assert_borne_out(result.findings, plan_claims(result.to_dict(), scenario))
    assert str(result)


def test_a_wrong_or_unchecked_figure_is_caught():
    claims = {"builds # assemblies": lambda: 1234.4}
    assert_borne_out(["It builds 1,234 assemblies."], claims)
    for text in ("It builds 1,235 assemblies.", "It builds 1,234 assemblies in 3 h."):
        with pytest.raises(AssertionError):
            assert_borne_out([text], claims)


def test_a_bound_for_fewer_assemblies_is_not_promised_of_exact():
    result = binmate.plan("shaft-hole", settings={"matching.method": "single-stage-ga"})
    (told,) = (text for text in result.findings if text.startswith('The method "exact"'))
    assert result.assemblies < 1000
    assert re.search("all 1,000 assemblies.* of 11 µm", told)
    assert f"plan of {result.assemblies} assemblies" in " ".join(result.findings)


def test_a_step_of_the_frontier_is_not_advised_to_a_plan_that_stands_on_it():
    settings = {"matching.method": "max-yield", "assembly.limits": [11, 21]}
    result = binmate.plan("shaft-hole", settings=settings)
    assert result.assemblies == result.frontier[1]["assemblies"] == 995
    assert "allow_surplus" not in " ".join(result.findings)


def test_nothing_is_sure_through_a_gauge_that_errs():
    stock = {"counts": [2, 14, 34, 34, 14, 2]}
    sure = pair({"assembly.limits": [-2, 2]}, stock=stock)
    assert "100 (100%) are surely within" in binmate.plan(sure).findings[0]
    result = binmate.plan(sure, settings={"components.hole.gauge.sd": 1})
    assert "surely" not in str(result)
    assert f"about {result.true_yield:.0%} will truly be within" in result.findings[0]


def measured(holes, shafts, **settings):
    """Bins of 2 µm, of which no two are surely within the limits."""
    for name, sizes in (("hole", holes), ("shaft", shafts)):
        file = write(f"{name}.csv", "".join(f"{size}\n" for size in ["size", *sizes]))
        settings[f"components.{name}.stock"] = {"file": file}
    return pair({"assembly.limits": [-1, 1], "matching.method": "exact"} | settings)


def test_the_advice_on_rejects_keeps_the_assemblies_that_were_good():
    scenario = measured([-1, 0, 5], [-1, 0, 1])
    result = binmate.plan(scenario)
    (advice,) = (text for text in result.findings if "max-yield" in text)
    advised = binmate.plan(scenario, settings=dict(re.findall(r"--set (\S+)=([\w-]+)", advice)))
    assert advised.assemblies == 3 * result.to_dict()["yield"] == 2


def test_a_plan_of_nothing_says_why():
    assert 'too few good parts of "shaft"' in binmate.plan(measured([0], [])).findings[0]
    told = binmate.plan(measured([0], [0], **{"matching.method": "max-yield"})).findings
    assert "none that would be surely within limits" in told[0]
    assert ["select_by=reading" in text for text in told[1:]] == [True]
