"""The phrases and findings that runs and plans share."""

from collections.abc import Iterator, Mapping, Sequence

from analysis.report.formatting import Formats, grade_format, listing, percent, plural
from analysis.report.story.parts import Finding, Headline
from simulator.outcomes.records import FitOutline, Outline
from simulator.units import SYMBOLS

USE_EXACT = "--set matching.method=exact"


def change(new: float, old: float) -> str:
    """Such as "54% less"."""
    if abs(new - old) <= 0.005 * old:
        return "much the same"
    if not old:
        return "more"
    return f"{percent(abs(new / old - 1))} {'less' if new < old else 'more'}"


def describe_limits(fit: FitOutline, formats: Formats) -> str:
    assert fit.limits is not None
    lower, upper = (None if x is None else formats.place(x) for x in fit.limits)
    one_sided = f"at least {lower}" if lower else f"at most {upper}"
    return f"{f'{lower} to {upper}' if lower and upper else one_sided} {formats.position.symbol}"


def the_limits(outline: Outline, formats: Formats) -> str:
    """What a good assembly is within."""
    if len(outline.fits) == 1:
        return f"the limits ({describe_limits(outline.fits[0], formats)})"
    every = all(fit.limits for fit in outline.fits)
    return "the limits of every fit" + ("" if every else " that has any")


def yardstick(fit: FitOutline) -> str:
    """What a fit's share is a share of."""
    two_sided = fit.limits and None not in fit.limits
    return "the width of its limits" if two_sided else "what its tolerances alone allow"


def with_one_grade(outline: Outline) -> str:
    return " with one grade for all" if any(fit.grades for fit in outline.fits) else ""


def describe_bins(outline: Outline) -> str:
    if not outline.binned:
        return "no bins"
    counts = [len(edges) - 1 for edges in outline.edges.values()]
    if len(set(counts)) == 1:
        return plural(counts[0], "bin")
    few = len(counts) <= 4
    return f"{listing(map(str, counts)) if few else f'{min(counts)} to {max(counts)}'} bins"


def describe_product(outline: Outline) -> str:
    """For a subtitle."""
    fits = f", {len(outline.fits)} fits" if len(outline.fits) > 1 else ""
    return f"{outline.method}, {describe_bins(outline)}{fits}"


def cautions(outline: Outline) -> list[Finding]:
    return [Finding(text, warning=True) for text in outline.cautions]


def binding_fit(outline: Outline, shares: Sequence[float | None], measure: str) -> Finding:
    """Which of several fits has the largest share. `measure` names the range that is meant."""
    ranked = sorted(zip(outline.fits, shares, strict=True), key=lambda own: -(own[1] or 0))
    (fit, share), (second, next_share) = ranked[:2]
    written = percent(share or 0)
    level = [f'"{own.name}"' for own, other in ranked if percent(other or 0) == written]
    if len(level) > 1:
        text = (
            f"The fits {listing(level, 5)} are the tightest: the {measure} of each takes "
            f"{written} of the room that it has."
        )
    else:
        text = (
            f'The fit "{fit.name}" is the tightest: its {measure} takes {written} of '
            f'{yardstick(fit)}. Next is "{second.name}", at {percent(next_share or 0)}.'
        )
    return Finding(text, figure="binding")


def binding_headline(outline: Outline, shares: Sequence[float | None]) -> Headline:
    fit, share = max(zip(outline.fits, shares, strict=True), key=lambda own: own[1] or 0)
    return Headline("Tightest fit", fit.name, f"takes {percent(share or 0)} of {yardstick(fit)}")


def graded_components(outline: Outline) -> dict[str, list[int]]:
    """The fits that take each graded component."""
    found: dict[str, list[int]] = {}
    for f, fit in enumerate(outline.fits):
        if fit.grades:
            name, _, position = fit.grades.name.rpartition(".")
            found.setdefault(name if name and position.isdigit() else fit.grades.name, []).append(f)
    return found


def grades_in_use(outline: Outline, demand: Mapping[int, Sequence[float]]) -> Iterator[Finding]:
    """`demand` has, for each fit with a graded part, the demand for each grade."""
    for name, fits in graded_components(outline).items():
        grades = outline.fits[fits[0]].grades
        assert grades is not None
        written, count = grade_format(grades.sizes), len(grades.sizes)
        unused = [
            written(size)
            for g, size in enumerate(grades.sizes)
            if not any(demand[f][g] for f in fits)
        ]
        text = f'Every one of the {count} grades of "{name}" is used.'
        if unused:
            used = count - len(unused)
            text = (
                f'{used} of the {count} grades of "{name}" {"is" if used == 1 else "are"} used; '
                f"never used: {listing(unused, 9)} {SYMBOLS[outline.unit]}."
            )
        yield Finding(text, figure="grades")


def beyond_grades(outline: Outline, counts: Sequence[float | None], each: str) -> Iterator[Finding]:
    """`counts` has the assemblies that no grade can save, for each fit."""
    several = len(outline.fits) > 1
    lost = [
        plural(count, "assembly") + each + (f' in "{fit.name}"' if several else "")
        for fit, count in zip(outline.fits, counts, strict=True)
        if count
    ]
    if lost:
        yield Finding(f"No grade brings {listing(lost, 5)} within limits.", True, "grades")
