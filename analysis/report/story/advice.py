"""A comparison's verdict: which design to take, if any, and what must be said beside it."""

from collections.abc import Iterator

from analysis.report.formatting import (
    capital,
    describe_settings,
    listing,
    lower_label,
    number,
    percent,
    plural,
)
from analysis.report.story import flow
from analysis.report.story.naming import design_name, leading_formats, requirements
from analysis.report.story.parts import Finding, Headline, joined
from analysis.statistics.comparison import Comparison


def verdict(comparison: Comparison) -> Finding:
    choice = _choice(comparison) if comparison.contenders else _no_choice(comparison)
    if not comparison.shared_faults:
        return choice
    alike = Finding(
        f"Every design {listing(comparison.shared_faults)}, so none will do as it stands.", True
    )
    return alike if "builds nothing" in comparison.shared_faults else joined(alike, choice)


def headlines(comparison: Comparison) -> Iterator[Headline]:
    if not comparison.contenders or "builds nothing" in comparison.shared_faults:
        return
    leader, key, formats = comparison.contenders[0], comparison.metric, leading_formats(comparison)
    design, label = comparison.designs[leader], lower_label(key)
    rivals = max(len(comparison.level) - 1, 0)
    yield Headline(
        "Best design" if len(comparison.best) == 1 else "Leading design",
        describe_settings(design.settings) or f"design {leader}",
        f"design {leader}" + f", level with {rivals} more" * bool(rivals),
    )
    for own, title in {key: capital(label), "yield": "Within limits"}.items():
        if design.mean(own) is not None:
            baseline = comparison.designs[0].estimate(own)
            known = leader and baseline.mean is not None
            note = f"{formats.mean(own, baseline)} in design 0" if known else ""
            yield Headline(title, formats.mean(own, design.estimate(own)), note)
    if key != "throughput" and (rate := design.mean("throughput")):
        yield Headline("Assemblies an hour", number(rate, 3))


def _choice(comparison: Comparison) -> Finding:
    key, (leader, *rivals) = comparison.metric, comparison.contenders
    name, label = design_name(comparison, leader), lower_label(key)
    value = leading_formats(comparison).mean(key, comparison.designs[leader].estimate(key))
    among, unsure = "", comparison.verdicts[leader] == "unsure"
    if comparison.requirements:
        doubt = any(comparison.verdicts[d] == "unsure" for d in comparison.best or rivals)
        manner = "may " if unsure else "surely " if doubt else ""
        among = f"Of those that {manner}meet the requirements, "
    elif not all(comparison.eligible):
        among = "Of those that can be advised, "
    subject = capital(among + name)
    if not rivals and len(comparison.designs) > 1:
        text = f"Only {name} {'may qualify' if unsure else 'qualifies'}; its {label} is {value}."
    elif comparison.best_metric is None:
        text = f"{subject} has the least mean {label}: {value}."
    elif len(comparison.level) == 1:
        sure = ", with 95% confidence" if rivals and len(comparison.best) == 1 else ""
        text = f"{subject} is the best on {label}{sure}: {value}."
    else:
        others = plural(len(comparison.level) - 1, "other design")
        text = f"{subject} leads on {label}, at {value}, but cannot be told from {others}."
    return joined(Finding(text, figure="differences"), *_shortfall(comparison, leader))


def _shortfall(comparison: Comparison, leader: int) -> Iterator[Finding]:
    """What the leading design costs, that its metric does not show."""
    costs = []
    if (share := flow.unmated(comparison.designs[leader])) > flow.MUCH_SURPLUS:
        costs.append(f"leaves {percent(share)} of its good parts without a mate")
    if (rival := comparison.outbuilder(leader)) is not None:
        good, span = comparison.good_assemblies, "an hour" if comparison.by_the_hour else "a run"
        faults = f", which {listing(own)}" if (own := comparison.faults[rival]) else ""
        costs.append(
            f"builds only {plural(good[leader], 'good assembly')} {span}, against "
            f"{number(good[rival], 3)} for {design_name(comparison, rival)}{faults}"
        )
    if costs:
        yield Finding(f"But it {', and '.join(costs)}.", True)


def _no_choice(comparison: Comparison) -> Finding:
    sound = [d for d, eligible in enumerate(comparison.eligible) if eligible]
    if not sound:
        faults = dict.fromkeys(fault for own in comparison.faults for fault in own)
        text = f"No design can be advised: each {' or '.join(faults)}."
    elif set(comparison.verdicts) == {"missed"}:
        text = f"No design meets the requirements ({requirements(comparison)})."
    elif all(comparison.verdicts[d] == "missed" for d in sound):
        text = f"No design that can be advised meets the requirements ({requirements(comparison)})."
    else:
        text = f"No design that qualifies has a figure for {lower_label(comparison.metric)}."
    return Finding(text, True)
