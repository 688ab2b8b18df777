"""On random lines, every figure and claim of a finding agrees with the result's own JSON."""

import random
import re

import pytest

import binmate
from tests.analysis.report.story.claims import assert_borne_out
from tests.analysis.report.story.products import random_line

KINDS = ["exact", "same-bin", "one-pass-ga", "max-yield", "part-by-part", "oldest-fit"]


def mean(design, key):
    return design["metrics"][key]["mean"]


def flow_claims(design, runs, scenario):
    """What a run says of its design, and a comparison of any of its own."""
    piles, short = design["piles"], design["short_batches"]

    def piled(names, *causes):
        own = [p for p in piles if p["component"] in names and p["cause"] in causes]
        return sum(p["per_hour"] for p in own)

    def centring(name):
        return design["fits"][name]["mean"]["mean"], sum(design["fits"][name]["limits"]) / 2

    def fastest_cause():
        return piles[0]["cause"]

    return {
        "jams for good in # of #": lambda: ((runs.deadlocks > 0).sum(), len(runs)),
        "@ piles up at #": lambda name: piled([name], "faster", "stations", "leftovers", "purges"),
        "pile up at #": lambda: piled(scenario.machined, fastest_cause()),
        "stack-up is off centre: its mean is #.* limits #": lambda: centring(*design["fits"]),
        "fit @ is off centre: its mean is #.* limits #": centring,
        "stations cannot keep up": lambda: any(p["cause"] == "stations" for p in piles),
        "shrunk to (?:the parts for )?# [a-z ]+, not the #": lambda: (
            short["mean_size"],
            scenario.matching.batch_size,
        ),
        "max_wait cuts #": lambda: short["by_max_wait"],
        "full bins cut #": lambda: short["by_full_bins"],
        "too few batches to tell the assemblies": lambda: mean(design, "throughput") is None,
        "too few batches to tell.*the parts in": lambda: mean(design, "wip") is None,
        "oldest part in the pool waits #": lambda: mean(design, "oldest_in_pool"),
        "least # of the # rejects": lambda: (
            (bad := (1 - mean(design, "yield")) * mean(design, "assemblies"))
            - mean(design, "misses"),
            bad,
        ),
        "average part spends #": lambda: mean(design, "flow_time"),
    }


def run_claims(found, runs, scenario):
    fits, exact = found["fits"], found["under_exact"]
    only = next(iter(fits.values()))
    shares = sorted((own["share"]["mean"] or 0 for own in fits.values()), reverse=True)
    aim = "guaranteed_range" if len(fits) == 1 else "worst_share"
    graded = [own["grades"] for own in fits.values() if own["grades"]]

    def m(key):
        return mean(found, key)

    def versus(key):
        return exact[key]["mean"], m(key)

    def time_share(name, state):
        own = [v[state]["mean"] for k, v in found["time_shares"].items() if k.startswith(name)]
        return sum(own) / len(own)

    def busy(name):
        return 1 - time_share(f"{name} machine", "idle")

    def gained(name, rate):
        rates = [own["per_hour"] for own in found["piles"] if own["component"] == name]
        return any(float(rate.replace(",", "")) == pytest.approx(r, rel=0.005) for r in rates)

    def unused():
        return set.intersection(*(set(own["unused"]) for own in graded))

    def good_parts_an_hour():
        return (
            (m("produced") - m("scrapped")) * 3600 / (scenario.run.duration - scenario.run.warmup)
        )

    def supplied(rate):
        return 0 <= float(rate.replace(",", "")) <= good_parts_an_hour()

    return flow_claims(found, runs, scenario) | {
        "finished no assembly": lambda: m("assemblies") == 0,
        "No batch fills": lambda: m("batches") == 0,
        "not steady|no steady stock|still growing": lambda: found["steady"] is False,
        r"(?:gains|,|and) (?=(?P<t1>[\d,.]+) of)[\d,.]+ of @": lambda rate, name: gained(
            name, rate
        ),
        r"parts of \S+ for (?P<t1>[\d,.]+) .* only (?P<t2>[\d,.]*\d)": lambda a, b: (
            supplied(a) and supplied(b)
        ),
        "of @ for only .* blocked #": lambda name: time_share(f"{name} machine", "blocked"),
        "of @ for only .* down #": lambda name: time_share(f"{name} machine", "down"),
        r"as [\d.]+% of it is scrapped": lambda: m("scrapped"),
        "wait for room in the bins, at least #": lambda: min(
            time_share(f"{name} machine", "blocked") for name in scenario.machined
        ),
        "they work #": lambda: time_share("station", "working"),
        "stations can build #": lambda: (
            3600
            * scenario.assembly.stations
            / getattr(c := scenario.assembly.cycle_time, "mean", c)
        ),
        "order of @ is made in # of the time that @": lambda a, b: busy(a) / busy(b),
        "order of @ is made in # of the time that the stations": lambda name: (
            busy(name) / time_share("station", "working")
        ),
        "# of assemblies are within": lambda: m("yield"),
        r"the limits \(# to #\)": lambda: only["limits"],
        "against # if assembled as they come": lambda: m("interchangeable_yield"),
        "stack-up spans #": lambda: m("range"),
        "against # for the same parts": lambda: m("interchangeable_range"),
        ": # less": lambda: 1 - m("range") / m("interchangeable_range"),
        ": # more": lambda: m("range") / m("interchangeable_range") - 1,
        "guarantee a range of #.* allow #": lambda: (
            m("guaranteed_range"),
            only["worst_case_range"],
        ),
        "fit @ is the tightest[^0-9]*#": lambda name: fits[name]["share"]["mean"],
        "(?:range|of each) takes #": lambda: shares[0],
        "Next is @, at #": lambda name: fits[name]["share"]["mean"],
        "fit @ makes the most rejects: #": lambda name: 1 - fits[name]["yield"]["mean"],
        "most rejects: #": lambda: (
            1 - min(own["yield"]["mean"] for own in fits.values() if own["limits"])
        ),
        "builds # assembl[a-z]+ an hour": lambda: m("throughput"),
        "builds # assembl[a-z]+ a run": lambda: m("assemblies"),
        "leaves no surplus": lambda: m("surplus") == 0 and not found["faults"],
        "leaves # of its good parts": lambda: m("surplus") / (m("produced") - m("scrapped")),
        "lets up to #": lambda: scenario.matching.allow_surplus,
        "come to # per good": lambda: m("cost_per_good"),
        "last stage matches #": lambda: m("last_stage_share"),
        "run leaves # parts? over": lambda: m("surplus"),
        "though # of the # replications": lambda: ((runs.surplus == 0).sum(), len(runs)),
        "# of # replications built nothing": lambda: ((runs.assemblies == 0).sum(), len(runs)),
        "scraps # of the parts": lambda: m("scrapped") / m("produced"),
        "puts # parts? in": lambda: m("misbinned"),
        "scraps # good": lambda: m("good_scrapped"),
        "passes # bad": lambda: m("bad_passed"),
        "holds # parts? on average, each for #": lambda: (m("wip"), m("flow_time")),
        "The line holds": lambda: found["steady"] is not False,
        "ends with # part": lambda: m("in_process"),
        "jam the line # time": lambda: m("deadlocks"),
        "no mate [a-z ]*within limits for #": lambda: m("misses"),
        "a mate within limits for every": lambda: m("misses") == 0,
        "is # narrower than this GA": lambda: 1 - versus(aim)[0] / m(aim),
        "gives no smaller": lambda: versus(aim)[0] >= 0.995 * m(aim),
        "(?:range|limits) is # instead of #": lambda: versus(aim),
        "span # instead of #": lambda: versus("range"),
        "yield is # instead of #": lambda: versus("yield"),
        "Every one of the # grades": lambda: 3 - len(unused()),
        "# of the # grades of[^;]*; never used: [^µ]*": lambda: (3 - len(unused()), 3),
        "# assembl[a-z]+ a run in @": lambda name: fits[name]["beyond_grades"]["mean"],
        "No grade brings # assembl[a-z]+ a run within": lambda: m("beyond_grades"),
    }


def compare_claims(found, key):
    designs, best = found["designs"], found["best"]
    shared = set.intersection(*(set(own["faults"]) for own in designs))
    sound = [d for d, own in enumerate(designs) if set(own["faults"]) == shared]
    qualified = [
        d
        for d in sound
        if designs[d]["requirements"] != "missed" and mean(designs[d], key) is not None
    ]

    def good(d, rate):
        return (mean(designs[d], rate) or 0) * (mean(designs[d], "yield") or 0)

    def difference(d):
        return designs[d]["difference"][key]

    def unbeaten(d):
        points = [(mean(designs[o], "wip"), mean(designs[o], "yield")) for o in sound]
        wip, share = mean(designs[d], "wip"), mean(designs[d], "yield")
        return not any(
            w < 0.99 * wip or y > share + 0.005 for w, y in points if w and y is not None
        )

    def point(d):
        return 1 - mean(designs[d], "yield"), mean(designs[d], "wip")

    assert set(best) <= set(qualified)
    assert set(found["pareto"]["designs"]) <= set(sound)
    return {
        "^Every design": lambda: shared,
        r"No design meets the requirements": lambda: not qualified,
        r"requirements \(surplus <= 0\)": lambda: found["require"] == ["surplus <= 0"],
        "No design can be advised": lambda: not sound,
        "Only § qualifies": lambda d: qualified == [d],
        "§ qualifies; [^0-9]*#": lambda d: mean(designs[d], key),
        "§ is the best": lambda d: best == [d],
        "§ is the best[^:]*: #": lambda d: mean(designs[d], key),
        "§ leads on [^0-9]*#[^0-9]*# other": lambda d: (mean(designs[d], key), len(best) - 1),
        "§ is out": lambda d: d not in sound,
        "§.* only # good [a-z]+ an hour, against # for §": lambda a, b: (
            good(a, "throughput"),
            good(b, "throughput"),
        ),
        "§.* only # good [a-z]+ a run, against # for §": lambda a, b: (
            good(a, "assemblies"),
            good(b, "assemblies"),
        ),
        "§.* But it leaves # of its good parts": lambda d: (
            mean(designs[d], "surplus")
            / (mean(designs[d], "produced") - mean(designs[d], "scrapped"))
        ),
        "leave no surplus, §": lambda d: d in qualified and mean(designs[d], "surplus") == 0,
        "§ leads, at #": lambda d: mean(designs[d], key),
        "changes no figure": lambda: all(
            own["metrics"] == designs[0]["metrics"] for own in designs
        ),
        "§ differs from .* by #": lambda d: difference(d)["mean"],
        r"§ differs from .* by [^(]*\(# to #\)": lambda d: [
            end * (100 if key == "yield" else 1) for end in difference(d)["ci"]
        ],
        "§ differs.*could be chance": lambda d: (
            difference(d)["ci"][0] * difference(d)["ci"][1] <= 0
        ),
        "§ makes # rejects with #": point,
        "than §: # rejects with #": point,
        "less stock than §": unbeaten,
    }


@pytest.mark.parametrize("method", KINDS)
def test_what_a_run_says_is_so(method):
    for seed in range(6):
        rng = random.Random(f"{method} {seed}")
        scenario = random_line(rng, method)
        result = binmate.run(scenario, replications=rng.randint(1, 3), jobs=1)
        claims = run_claims(result.to_dict(), result.replications, scenario)
        assert_borne_out(result.findings, claims)
    assert "no variation" not in str(result)


@pytest.mark.parametrize("seed", range(14))
def test_what_a_comparison_says_is_so(seed):
    rng = random.Random(seed)
    scenario, key = random_line(rng, "same-bin"), rng.choice(["yield", "throughput"])
    vary = rng.choice(
        [
            {"matching.method": ["same-bin", "fifo", "oldest-fit"]},
            {"components.a.machines": [1, 2], "matching.on_deadlock": ["stop", "purge"]},
        ]
    )
    require = rng.choice([[], [], ["no surplus"]])
    result = binmate.compare(scenario, vary, best=key, require=require, replications=2, jobs=1)
    found, runs = result.to_dict(), result.replications
    claims = compare_claims(found, key)
    for text in result.findings:
        own = claims
        if named := re.search(r"(?:In design|^Design) (\d)(?: \(.*\))?(?:,| is out)", text):
            d = int(named[1])
            own = claims | flow_claims(found["designs"][d], runs[runs.design == d], scenario)
        assert_borne_out([text], own)
