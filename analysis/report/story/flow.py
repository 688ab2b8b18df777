"""What is said of the flow through a simulated line: where it stops, or piles up."""

from collections.abc import Iterator

from analysis.report.formatting import listing, number, percent, plural, quoted
from analysis.report.story.parts import Finding
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import (
    Pile,
    machine_share,
    order_times,
    pace,
    piles,
    stations_working,
)

MUCH_SURPLUS = 0.05  # of the good parts
_NOTABLE = 0.01  # of a machine's time
_FULLY_USED = 0.9  # of the stations' time


def unmated(design: Design) -> float:
    """Surplus, as a share of the good parts."""
    good = (design.mean("produced") or 0) - (design.mean("scrapped") or 0)
    return min((design.mean("surplus") or 0) / good, 1) if good else 0.0


def blocked(design: Design) -> dict[str, float]:
    """The components whose machines often wait for room, with that share of their time."""
    shares = {name: machine_share(design, name, "blocked") for name in design.outline.components}
    return {name: share for name, share in shares.items() if share >= _NOTABLE}


def jam(design: Design) -> str:
    return (
        f"jams for good in {len(design.stops)} of {plural(len(design.replications), 'replication')}"
    )


def growth(design: Design, found: list[Pile]) -> str:
    """The fastest pile as a clause: which component, how fast, and why."""
    causes = [own.cause for own in found if own.component == found[0].component]
    names = list(dict.fromkeys(own.component for own in found if own.cause == causes[0]))
    if len(names) > 1:
        causes = causes[:1]
    rate = sum(own.per_hour for own in found if own.component in names and own.cause in causes)
    it_is, its = ("it is", "its") if len(names) == 1 else ("they are", "their")
    slowest = pace(design).slowest
    reasons = {
        "faster": f'more of "{slowest}" is scrapped'
        if _owed_to_scrap(design, names[0])
        else f'{it_is} made faster than "{slowest}"',
        "stations": "the stations cannot keep up",
        "leftovers": f"{its} leftovers never find mates",
        "purges": f"too many of {its} mates are purged from the pool",
    }
    speed = f"{plural(rate, 'part')} an hour"
    how = f"piles up at {speed}" if len(names) == 1 else f"pile up at {speed} in all"
    return f"{quoted(names, 4)} {how}, because {' and '.join(reasons[own] for own in causes)}"


def pile_findings(design: Design) -> Iterator[Finding]:
    """For each cause of growing stock: the figures behind it, and what would stop it."""
    found = piles(design)
    for cause in dict.fromkeys(pile.cause for pile in found):
        own = [pile for pile in found if pile.cause == cause]
        yield Finding(_explain(design, own), True, "stock")
    if found:
        filling = all(pile.bounded for pile in found)
        yield Finding(
            "The run ends before the bins fill, so the parts in the line and the flow time are "
            "still growing. Run for longer to see where they settle."
            if filling
            else "So there is no steady stock: the parts in the line and the flow time grow with "
            "the length of the run, and what piles up is surplus in the end.",
            True,
            "stock",
        )


def _explain(design: Design, alike: list[Pile]) -> str:
    rates, cause = pace(design), alike[0].cause
    amounts = listing(f'{number(own.per_hour, 3)} of "{own.component}"' for own in alike)
    gain = f"Each hour the stock gains {amounts}"
    if cause == "stations":
        return (
            f"{gain}: the stations can build {number(rates.station_limit or 0, 3)} assemblies an "
            "hour at most. Add a station, or shorten assembly.cycle_time."
        )
    if cause == "leftovers" and not design.mean("assemblies"):
        return f'{gain}: "{design.outline.method}" finds a mate for none of them.'
    if cause == "leftovers":
        return (
            f'{gain}: the sizes that "{design.outline.method}" leaves over are made more often '
            "than their mates. Centre the processes on each other, or use a method that builds "
            'every part, such as "exact".'
        )
    if cause == "purges":
        return (
            f"{gain}: mates are purged from the pool, and their machines cannot make up for it. "
            "Use a larger pool, or make the mates faster."
        )
    fastest, slowest = alike[0].component, rates.slowest
    stoppages = [
        f"{state} {percent(share)}"
        for state in ("down", "blocked")
        if (share := machine_share(design, slowest, state)) >= _NOTABLE
    ]
    losses = [f"its machines are {listing(stoppages)} of the time"] * bool(stoppages)
    if _owed_to_scrap(design, fastest):
        scrap = rates.scrapped[slowest] / (rates.scrapped[slowest] + rates.made[slowest])
        losses.insert(0, f"{percent(scrap)} of it is scrapped")
    return (
        f'{gain}: there are good parts of "{fastest}" for {number(rates.made[fastest], 3)} '
        f'assemblies an hour, but of "{slowest}" for only {number(rates.made[slowest], 3)}'
        + f", as {listing(losses)}" * bool(losses)
        + ". Even out the rates, or limit the stock with bin_capacity."
    )


def _owed_to_scrap(design: Design, name: str) -> bool:
    """Whether unequal scrap is most of this component's lead over the slowest."""
    rates = pace(design)
    lead = rates.made[name] - rates.made[rates.slowest]
    return rates.scrapped[rates.slowest] - rates.scrapped[name] > lead / 2


def held_back(design: Design) -> Iterator[Finding]:
    """A quick machine that waits costs nothing. Output is lost when even the slowest does."""
    shares = blocked(design)
    if design.stops or len(shares) < len(design.outline.components):
        return
    text = (
        f"The machines of every component wait for room in the bins, at least "
        f"{percent(min(shares.values()))} of the time, and that output is lost."
    )
    if (working := stations_working(design)) >= _FULLY_USED:
        text += f" The stations set the pace: they work {percent(working)} of the time."
    yield Finding(text, True, "time-shares")


def uneven_order(design: Design) -> Iterator[Finding]:
    """A run by quantity ends, so nothing piles up for ever; but its stock depends on the order."""
    if uneven := order_times(design):
        quickest, slowest, share = uneven
        other = "the stations need" if slowest is None else f'"{slowest}" takes'
        yield Finding(
            f'The order of "{quickest}" is made in {percent(share)} of the time that {other}. Its '
            "parts wait meanwhile, so a larger run.quantity holds more stock.",
            figure="time-shares",
        )
