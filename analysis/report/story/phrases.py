"""The phrases and findings that runs and plans share."""

from collections.abc import Iterator, Mapping, Sequence

from analysis.report.formatting import Formats, grade_format, listing, percent, plural, quoted
from analysis.report.story.parts import Finding, Headline
from simulator.outcomes.records import FitOutline, Outline
from simulator.units import SYMBOLS

USE_EXACT = "--set matching.method=exact"

_FEW_FITS = 4  # whose stack-ups can all be drawn on the first screen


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


def main_figure(outline: Outline) -> str:
    """Of a result whose stack-ups are known."""
    return "stackup" if len(outline.fits) <= _FEW_FITS else "binding"


def binding_fit(outline: Outline, shares: Sequence[float | None], measure: str) -> Finding:
    """Which of several fits has the largest share. `measure` names the range that is meant."""
    share, tightest = _tightest(outline, shares)
    names, room = quoted((fit.name for fit in tightest), 5), _room(tightest)
    if len(tightest) > 1:
        text = f"The fits {names} are the tightest: the {measure} of each takes {share} of {room}."
    else:
        text = f"The fit {names} is the tightest: its {measure} takes {share} of {room}."
    others = [own for own in zip(shares, outline.fits, strict=True) if own[1] not in tightest]
    if others:
        next_share, fit = max(others, key=lambda own: own[0] or 0)
        text += f' Next is "{fit.name}", at {percent(next_share or 0, 3)}.'
    return Finding(text, figure="binding")


def binding_headline(outline: Outline, shares: Sequence[float | None]) -> Headline:
    share, tightest = _tightest(outline, shares)
    label = "Tightest fit" + "s" * (len(tightest) > 1)
    names = listing((fit.name for fit in tightest), 2)
    return Headline(label, names, f"{'each ' * (len(tightest) > 1)}{share} of {_room(tightest)}")


def most_rejects(outline: Outline, yields: Sequence[float | None]) -> Iterator[Finding]:
    """Of several fits. The tightest need not be the one: a fit can be narrow, but off centre."""
    rejects = [0 if share is None else 1 - share for share in yields]
    if worst := max(rejects):
        name = outline.fits[rejects.index(worst)].name
        text = f'The fit "{name}" makes the most rejects: {percent(worst)} are outside its limits.'
        yield Finding(text, figure="stackup")


def _tightest(outline: Outline, shares: Sequence[float | None]) -> tuple[str, list[FitOutline]]:
    """The largest share as it is written, and the fits that have it."""
    most = percent(max(share or 0 for share in shares), 3)
    pairs = zip(outline.fits, shares, strict=True)
    return most, [fit for fit, share in pairs if percent(share or 0, 3) == most]


def _room(fits: Sequence[FitOutline]) -> str:
    """What these fits' shares are shares of."""
    two_sided = [bool(fit.limits and None not in fit.limits) for fit in fits]
    if all(two_sided):
        return "the width of its limits"
    return "the room that it has" if any(two_sided) else "what its tolerances alone allow"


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
