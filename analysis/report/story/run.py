"""The story of one simulated design."""

from collections.abc import Iterator

from analysis.report.formatting import (
    NOT_APPLICABLE,
    Formats,
    grade_format,
    number,
    percent,
    plural,
)
from analysis.report.story.parts import (
    Story,
    Table,
    bins_table,
    change,
    chart_tables,
    describe_bins,
    describe_limits,
    unused_grades,
)
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design
from simulator.outcomes.metrics import METRICS
from simulator.outcomes.records import STATES
from simulator.units import SYMBOLS

_GAUGE = ("misbinned", "good_scrapped", "bad_passed")
_SHOWN_IF_ANY = (*_GAUGE, "in_process", "deadlocks")


def formats_of(design: Design) -> Formats:
    return Formats.of(design.outline, design.estimate("mean").mean)


def run_story(design: Design) -> Story:
    outline, replications = design.outline, len(design.replications)
    subtitle = f"{outline.method}, {describe_bins(outline)}, {plural(replications, 'replication')}"
    tables = [_metrics_table(design), *detail_tables(design)]
    return Story(subtitle, list(_Teller(design).findings()), tables)


def detail_tables(design: Design) -> list[Table]:
    outline = design.outline
    return [
        *_grades_table(design),
        *_shares_table(design),
        bins_table(outline),
        *chart_tables(outline),
    ]


class _Teller:
    def __init__(self, design: Design):
        self._design, self._outline, self._formats = design, design.outline, formats_of(design)

    def findings(self) -> Iterator[str]:
        if not self._mean("assemblies"):
            yield "The line finished no assembly, so there is no stack-up to report."
            if not self._mean("batches") and not self._mean("deadlocks"):
                yield (
                    "No batch filled in the time that counts. Lower matching.batch_size, set "
                    "matching.max_wait, or run for longer."
                )
        else:
            yield from self._fit()
        yield self._surplus()
        yield from self._line()
        yield from self._grades()
        if len(self._design.replications) == 1:
            yield "One replication gives no intervals: run more to see how sure these figures are."

    def _mean(self, metric: str) -> float:
        return self._design.estimate(metric).mean or 0.0

    def _text(self, metric: str) -> str:
        return self._formats.mean(metric, self._design.estimate(metric))

    def _fit(self) -> Iterator[str]:
        outline, formats = self._outline, self._formats
        interval = formats.parts("range", self._design.estimate("range"))[1]
        yield (
            f"In a run of {plural(self._mean('assemblies'), 'assembly')}, the stack-up "
            f"spans {self._text('range')} on average"
            + (f" (95% interval {interval})" if " to " in interval else "")
            + f". The same parts assembled as they come span {self._text('interchangeable_range')}"
            + (", with one grade for all" if outline.grades else "")
            + f", so that is {change(self._mean('range'), self._mean('interchangeable_range'))}."
        )
        if outline.binned:
            misread = any(map(self._mean, _GAUGE))
            yield (
                f"The bin edges guarantee a range of {self._text('guaranteed_range')} on average, "
                f"where the tolerances alone allow {formats.width(outline.worst_case_range)}."
                + (" The guarantee is of readings: gauge error comes on top." if misread else "")
            )
        if outline.limits is not None:
            yield (
                f"{self._text('yield')} of assemblies are within the limits "
                f"({describe_limits(outline, formats)}), against "
                f"{self._text('interchangeable_yield')} if assembled as they come."
            )

    def _surplus(self) -> str:
        scrap = self._mean("scrapped")
        scrapped = " None is scrapped."
        if scrap:
            share = percent(scrap / self._mean("produced"))
            scrapped = f" The gauge scraps {share} of the parts made."
        if not (surplus := self._mean("surplus")):
            return "No part is left over in any replication." + scrapped
        runs = self._design.values("zero_surplus")
        return (
            f"Parts are left over in {int((runs == 0).sum())} of "
            f"{plural(len(self._design.replications), 'replication')}: "
            f"{number(surplus, 3)} a run on average." + scrapped
        )

    def _line(self) -> Iterator[str]:
        if self._mean("throughput"):
            yield (
                f"The line builds {number(self._mean('throughput'), 3)} assemblies an hour. "
                f"It holds {plural(self._mean('wip'), 'part')} on average, "
                f"each for {self._text('flow_time')}."
            )
        if waiting := self._mean("in_process"):
            yield f"A run ends with {plural(waiting, 'part')} still in process."
        if deadlocks := self._mean("deadlocks"):
            yield f"Full bins jam the line {plural(deadlocks, 'time')} a run."
        if any(map(self._mean, _GAUGE)):
            misbinned, scrapped, passed = (number(self._mean(metric), 3) for metric in _GAUGE)
            yield (
                f"In an average run, gauge error puts {misbinned} parts in the wrong bin, scraps "
                f"{scrapped} good parts and passes {passed} bad ones."
            )
        if (share := self._mean("last_stage_share")) > 0.5:
            yield f"The exact last stage, not the GA, matches {percent(share)} of the assemblies."
        if self._mean("cost_per_good"):
            yield f"The costs given come to {self._text('cost_per_good')} per good assembly."

    def _grades(self) -> Iterator[str]:
        grades = self._outline.grades
        if grades is None:
            return
        yield unused_grades(self._outline, grades, self._design.demand().sum(axis=0).tolist())
        if beyond := self._mean("beyond_grades"):
            yield f"No grade brings {plural(beyond, 'assembly')} a run within limits."


def _metrics_table(design: Design) -> Table:
    formats, rows = formats_of(design), []
    for name, metric in METRICS.items():
        found = design.estimate(name)
        if found.mean is not None and (found.mean or name not in _SHOWN_IF_ANY):
            rows.append([metric.label, name, *formats.parts(name, found)])
    return Table(
        "Metrics per replication", ["Metric", "Key", "Mean", "95% interval"], rows, text_columns=2
    )


def _shares_table(design: Design) -> Iterator[Table]:
    if design.resources:
        shares = design.time_shares().mean(axis=0)
        rows = [
            [name, *map(percent, own)] for name, own in zip(design.resources, shares, strict=True)
        ]
        held_up = bool(shares[:, 1:3].any())
        note = "Down is repairs and tool changes. Blocked is holding a part whose bin is full."
        yield Table(
            "Shares of time", ["", *map(str.capitalize, STATES)], rows, note, in_terminal=held_up
        )


def _grades_table(design: Design) -> Iterator[Table]:
    grades = design.outline.grades
    if grades is None:
        return
    formats, written = formats_of(design), grade_format(grades.sizes)
    rows = [
        [
            written(own.grade),
            *formats.parts("assemblies", own.demand),
            NOT_APPLICABLE if own.stock is None else number(own.stock),
        ]
        for own in grade_demand(design)
        if own.demand.mean
    ]
    note = (
        f"The stock of each grade is enough for {percent(grades.service_level)} of batches, taken "
        "grade by grade. Grades never used are not listed."
    )
    headers = [
        f"Grade ({SYMBOLS[design.outline.unit]})",
        "Demand per run",
        "95% interval",
        "Stock per batch",
    ]
    yield Table(f"Demand for {grades.name}", headers, rows, note)
