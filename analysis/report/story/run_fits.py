"""What is said of a simulated line's stack-ups."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.story import phrases
from analysis.report.story.parts import Finding, Headline
from analysis.report.story.run_tables import formats_of, has_baseline, written
from analysis.statistics.design_sample import Design


def quality(design: Design) -> Iterator[Finding]:
    """The weightiest first."""
    outline = design.outline
    if not design.mean("assemblies"):
        yield Finding("The line finished no assembly, so there is no stack-up to report.", True)
        return
    if design.mean("yield") is not None:
        limits = phrases.the_limits(outline, formats_of(design))
        text = f"{written(design, 'yield')} of assemblies are within {limits}"
        if unsorted := _as_they_come(design, "yield"):
            text += f", against {unsorted} if assembled as they come"
            text += phrases.with_one_grade(outline)
        yield Finding(f"{text}.", figure=phrases.main_figure(outline))
    if len(design.fits) == 1:
        yield from _spread(design)
        return
    measure = "guaranteed range" if outline.binned else "range"
    binding = phrases.binding_fit(outline, _of_fits(design, "share"), measure)
    yield replace(binding, text=binding.text + _gauge_on_top(design))
    yield from phrases.most_rejects(outline, _of_fits(design, "yield"))


def grades(design: Design) -> Iterator[Finding]:
    if design.mean("assemblies"):
        demand = {f: design.demand(f).sum(axis=0).tolist() for f in range(len(design.fits))}
        yield from phrases.grades_in_use(design.outline, demand)
        lost = _of_fits(design, "beyond_grades")
        yield from phrases.beyond_grades(design.outline, lost, " a run")


def headlines(design: Design) -> Iterator[Headline]:
    for key, label in (("yield", "Within limits"), ("range", "Range")):
        if design.mean(key) is not None:
            unsorted = _as_they_come(design, key)
            yield Headline(label, written(design, key), unsorted and f"{unsorted} as they come")
    if len(design.fits) > 1 and design.mean("assemblies"):
        yield phrases.binding_headline(design.outline, _of_fits(design, "share"))


def _spread(design: Design) -> Iterator[Finding]:
    outline, text = design.outline, f"The stack-up spans {written(design, 'range')}"
    text += " in an average run"
    if unsorted := _as_they_come(design, "range"):
        less = phrases.change(design.mean("range") or 0, design.mean("interchangeable_range") or 0)
        grade = phrases.with_one_grade(outline)
        text += f", against {unsorted} for the same parts as they come{grade}: {less}"
    yield Finding(f"{text}.", figure="stackup")
    if outline.binned:
        allowed = formats_of(design).width(outline.fits[0].worst_case_range)
        yield Finding(
            f"The bin edges guarantee a range of {written(design, 'guaranteed_range')} on average, "
            f"where the tolerances alone allow {allowed}.{_gauge_on_top(design)}",
            figure="groups",
        )


def _gauge_on_top(design: Design) -> str:
    # A folder of format 1 does not say whether its gauges err, but shows what they did.
    misread = design.outline.misreads or design.mean("misbinned")
    applies = misread and design.outline.binned
    return " The guarantee is of readings: gauge error comes on top." if applies else ""


def _as_they_come(design: Design, metric: str) -> str:
    key = f"interchangeable_{metric}"
    return written(design, key) if has_baseline(design) and design.mean(key) is not None else ""


def _of_fits(design: Design, metric: str) -> list[float | None]:
    return [design.mean(design.key(metric, f)) for f in range(len(design.fits))]
