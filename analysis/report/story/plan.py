"""The story of a plan."""

from collections.abc import Iterator
from itertools import groupby

from analysis.report.formatting import (
    Formats,
    exact,
    grade_format,
    listing,
    number,
    percent,
    plural,
)
from analysis.report.story.parts import (
    Story,
    Table,
    bin_span,
    change,
    chart_tables,
    describe_bins,
    describe_limits,
    surely_within,
    unused_grades,
)
from analysis.statistics.plan_totals import PlanTotals
from simulator.outcomes.records import Outline, PlanRecord
from simulator.units import SYMBOLS

_SHEET_ROWS = 2_000


def formats_of(outline: Outline, record: PlanRecord) -> Formats:
    return Formats.of(outline, record.groups[0].upper if record.groups else None)


def plan_story(outline: Outline, record: PlanRecord, totals: PlanTotals) -> Story:
    teller = _Teller(outline, record, totals)
    return Story(
        f"plan by {outline.method}, {describe_bins(outline)}",
        list(teller.findings()),
        [
            *teller.stages(),
            *teller.groups(),
            *teller.grades(),
            teller.stock(),
            *chart_tables(outline),
        ],
    )


class _Teller:
    def __init__(self, outline: Outline, record: PlanRecord, totals: PlanTotals):
        self._outline, self._record, self._totals = outline, record, totals
        self._formats = formats_of(outline, record)

    def findings(self) -> Iterator[str]:
        outline, record, totals = self._outline, self._record, self._totals
        left = {name: sum(counts) for name, counts in totals.left.items()}
        surplus = (
            f"leaves over {_by_component(left)}" if any(left.values()) else "leaves no surplus"
        )
        yield f"The plan builds {plural(totals.assemblies, 'assembly')} and {surplus}."
        if totals.assemblies:
            yield from self._fit()
            yield from self._optimality()
        if any(record.scrapped.values()):
            yield f"Outside tolerance, and scrapped: {_by_component(record.scrapped)}."
        if outline.grades and record.grade_demand:
            yield unused_grades(outline, outline.grades, record.grade_demand)
            if beyond := record.metrics.get("beyond_grades"):
                yield f"No grade brings {plural(beyond, 'assembly')} within limits."
        if share := record.last_stage_share:
            yield f"The exact last stage matches {percent(share)} of the assemblies."

    def _fit(self) -> Iterator[str]:
        outline, totals, formats = self._outline, self._totals, self._formats
        if totals.lower is not None and totals.upper is not None:
            yield (
                f"The bin edges guarantee a stack-up of {self._span(totals.lower, totals.upper)} "
                f"{formats.position.symbol}: a range of "
                f"{formats.width(totals.guaranteed_range or 0)}, "
                f"where the tolerances alone allow {formats.width(outline.worst_case_range)}."
            )
        metrics = self._record.metrics
        if (spread := metrics.get("range")) is not None:
            unsorted = metrics.get("interchangeable_range") or 0
            yield (
                f"By the readings the stack-ups span {formats.width(spread)}, against "
                f"{formats.width(unsorted)} if assembled as they come"
                + (" with one grade for all" if outline.grades else "")
                + f": {change(spread, unsorted)}."
            )
        if outline.limits is None:
            return
        limits = describe_limits(outline, formats)
        if (share := metrics.get("yield")) is not None:
            good = number(round(share * totals.assemblies), 9)
            yield f"By the readings, {good} ({percent(share)}) are within the limits ({limits})."
        else:
            safe = sum(g.count for g in self._record.groups if surely_within(outline, g))
            share = safe / totals.assemblies
            yield f"{number(safe, 9)} ({percent(share)}) are surely within the limits ({limits})."
        if share < 1 and outline.method != "max-yield":
            yield 'The method "max-yield" builds only what is sure to be within limits.'

    def _optimality(self) -> Iterator[str]:
        record, gap, width = self._record, self._totals.gap, self._formats.width
        if self._outline.method == "max-yield" and record.proven_optimal:
            yield "It is proven that no plan builds more from groups that lie wholly within limits."
        if gap is None or record.lower_bound is None:
            return
        rivals = "no plan of as many assemblies" + (
            " from these bins" if self._outline.binned else ""
        )
        if gap == 0:
            yield f"This is the optimum: {rivals} has a narrower range."
        elif record.bound_is_optimum:
            yield (
                f'The proven optimum is {width(record.lower_bound)}, which the method "exact" '
                f"reaches; this plan is {width(gap)} above it."
            )
        else:
            yield (
                f"This plan is not proven optimal, but is within {width(gap)} of it: {rivals} has "
                f"a range below {width(record.lower_bound)}."
            )

    def _span(self, lower: float, upper: float) -> str:
        return f"{self._formats.place(lower)} to {self._formats.place(upper)}"

    def stages(self) -> Iterator[Table]:
        """Like the tables of Rezaei Aderiani et al.: a column of digits is a group."""
        groups, names = self._record.groups, list(self._outline.edges)
        if not groups or groups[0].stage is None:
            return
        digits = len(str(max(max(group.bins) for group in groups)))
        rows = []
        for stage, members in groupby(groups, lambda group: group.stage):
            own = list(members)
            orders = [" ".join(f"{g.bins[c]:>{digits}}" for g in own) for c in range(len(names))]
            counts = [str(group.count) for group in own]
            rows.append(
                [
                    str(stage),
                    "\n".join(names),
                    "\n".join(orders),
                    counts[0] if len(set(counts)) == 1 else " ".join(counts),
                    number(sum(group.count for group in own), 9),
                    self._span(min(g.lower for g in own), max(g.upper for g in own)),
                ]
            )
        limits = f"Limits ({self._formats.position.symbol})"
        headers = ["Stage", "Component", "Bins", "Per group", "Assemblies", limits]
        yield Table("Stages", headers, rows, "Each column of bin numbers is one group.", 3)

    def groups(self) -> Iterator[Table]:
        outline, groups = self._outline, self._record.groups
        if not groups or not outline.binned:
            return
        staged, graded = groups[0].stage is not None, groups[0].grade is not None
        written = grade_format(outline.grades.sizes) if outline.grades else exact
        rows = [
            [
                str(index),
                *[str(group.stage)] * staged,
                *map(str, group.bins),
                *[written(group.grade or 0)] * graded,
                number(group.count, 9),
                self._span(group.lower, group.upper),
            ]
            for index, group in enumerate(groups[:_SHEET_ROWS], 1)
        ]
        headers = ["Group", *["Stage"] * staged, *(f"{name} bin" for name in outline.edges)]
        if outline.grades and graded:
            headers.append(f"{outline.grades.name} ({SYMBOLS[outline.unit]})")
        headers += ["Assemblies", f"Limits ({self._formats.position.symbol})"]
        note = "Within a bin, take the oldest part first."
        if len(groups) > _SHEET_ROWS:
            note += f" These are the first {_SHEET_ROWS:,} of {len(groups):,}; plan.json has all."
        yield Table(
            "Groups to build", headers, rows, note, 0, in_terminal=not staged, own_page=True
        )

    def grades(self) -> Iterator[Table]:
        grades, demand = self._outline.grades, self._record.grade_demand
        if grades and demand:
            labels = map(grade_format(grades.sizes), grades.sizes)
            rows = [[g, number(n, 9)] for g, n in zip(labels, demand, strict=True) if n]
            headers = [f"Grade ({SYMBOLS[self._outline.unit]})", "Count"]
            yield Table(f"Demand for {grades.name}", headers, rows)

    def stock(self) -> Table:
        left = self._totals.left
        rows = [
            [
                name if b == 0 else "",
                str(b + 1),
                bin_span(edges, b),
                number(n, 9),
                number(left[name][b], 9),
            ]
            for name, edges in self._outline.edges.items()
            for b, n in enumerate(self._record.counts[name])
        ]
        headers = [
            "Component",
            "Bin",
            f"Sizes ({SYMBOLS[self._outline.unit]})",
            "In stock",
            "Left over",
        ]
        return Table("Stock", headers, rows, in_terminal=any(map(any, left.values())))


def _by_component(counts: dict[str, int]) -> str:
    return listing((f'{n:,} of "{name}"' for name, n in counts.items() if n), 12)
