"""A draft as a commented scenario file."""

import math
import textwrap
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from analysis.drafting.draft import Draft
from analysis.drafting.interview import Pair
from analysis.drafting.parts import Part, within
from analysis.report.formatting import listing
from analysis.results.fitted import FitResult
from analysis.storage.files import relative_path
from simulator.measurements import Measurements
from simulator.spelling import shell_word, toml_key, toml_value


def command(verb: str, path: Path) -> str:
    name = path.as_posix()
    return f"binmate {verb} {shell_word('./' * name.startswith('-') + name)}"


def scenario_text(draft: Draft, path: Path) -> tuple[str, list[str]]:
    """The text of the file at `path`, and the account of what went into it."""
    here = Path(path.name)
    lines = [
        *_comment(f"{command('plan', here)}: a pick list for the measured parts.", wrap=False),
        *_comment(
            f"{command('run', here)}: a simulated line that makes more like them.", wrap=False
        ),
        *_comment(f"{command('compare', here)}: the study at the end of this file.", wrap=False),
        _key("name", listing((part.name for part in draft.parts), 12)),
        *_comment(draft.unit_note or ""),
        _key("unit", draft.unit, "of every length here"),
    ]
    account = []
    for part, found in zip(draft.parts, draft.readings, strict=True):
        file = relative_path(part.path, path.parent)
        source = {key: value for key, value in part.keys.items() if key != "id"}
        fitted = FitResult(found, part.tolerance, {"file": file, **source})
        lines += [
            "",
            *_component(part, found, fitted, file, part.name in draft.stack_up.subtracted),
        ]
        told = [found.describe(), *part.notes, _outside(part, found), _sizes(fitted)]
        account.append(f"{part.name}: {' '.join(told)}")
        account += [f"{part.name}: {warning}" for warning in fitted.warnings]
    if draft.unit_note:
        account.append(f"{draft.unit_note} If that is wrong, start again with --unit.")
    unsure = not (draft.stack_up.subtracted or draft.limits)
    hint = " If one part fits inside another, start again with --subtract NAME." * unsure
    account.append(draft.stack_up.describe(draft.unit) + hint)
    return "\n".join([*lines, "", *_policy(draft), ""]), account


def _component(
    part: Part, found: Measurements, fitted: FitResult, file: str, subtracted: bool
) -> Iterator[str]:
    assert part.tolerance is not None
    lower, upper = part.tolerance
    nominal = _nominal(part.tolerance)
    deviations = [float(Decimal(repr(limit)) - Decimal(repr(nominal))) for limit in (lower, upper)]
    yield f"[components.{toml_key(part.name)}]"
    yield from _comment(" ".join([*part.notes, _outside(part, found)]))
    if nominal:
        yield _key("nominal", nominal)
    yield _key(
        "tolerance", deviations, f"from nominal, so sizes {lower!r} to {upper!r}" * bool(nominal)
    )
    if subtracted:
        yield _key("coefficient", -1, "it is subtracted in the stack-up")
    yield from _comment(f"For plan. Another day's file: --stock {shell_word(f'{part.name}=FILE')}")
    yield _key("stock", {"file": file, **part.keys})
    yield from _comment(f"For run and compare. {' '.join([_sizes(fitted), *fitted.warnings])}")
    yield from fitted.to_paste.split("\n")
    yield _key("cycle_time", 10, "seconds a part: a placeholder, which the file does not tell")


def _policy(draft: Draft) -> Iterator[str]:
    yield "[assembly]"
    yield from _comment(draft.stack_up.describe(draft.unit))
    if draft.limits:
        yield _key("limits", draft.limits)
    else:
        yield "# limits = [LOWER, UPPER]  # give these to learn the yield"
    yield from ("", "[binning]", _key("bins", 6, "more bins make tighter fits"))
    yield from ("", "[matching]")
    yield from _comment(
        '"exact" uses every part that has mates, in the narrowest range. "max-yield" builds only '
        'what is sure to be within limits. "part-by-part" mates by readings, without bins.'
    )
    yield _key("method", "exact")
    yield _key("batch_size", 250, "in a run, parts of each component that are matched at a time")
    yield from ("", "[run]", _key("quantity", 1000, "parts of each component"))
    yield _key("replications", 10)
    yield from ("", "[compare]", _key("vary", {"binning.bins": [1, 3, 6, 12]}, "1 is no sorting"))
    yield _key("best", "yield" if draft.limits else "sd")


def _outside(part: Part, found: Measurements) -> str:
    assert part.tolerance is not None
    count, good = len(found.values), int(within(found.values, part.tolerance).sum())
    if good == count:
        return "Every reading is within the tolerance."
    verb = "is" if count - good == 1 else "are"
    return f"{count - good:,} of the {count:,} readings {verb} outside the tolerance, and so scrap."


def _sizes(fitted: FitResult) -> str:
    size = fitted.best
    if size.get("order") == "as-measured":
        return "Simulated sizes replay the readings in their order."
    how = f"follow a fitted {size['distribution']} distribution"
    if size["distribution"] == "empirical":
        how = "are drawn from the readings themselves, and so never lie beyond them"
    return f"Simulated sizes {how}{', and wander as the readings do' * bool(fitted.wander)}."


def _nominal(tolerance: Pair) -> float:
    """The roundest size near the tolerance. Any would do, since the deviations make up for it."""
    lower, upper = tolerance
    middle, reach = (lower + upper) / 2, 3 * (upper - lower)
    if abs(middle) <= reach:
        return 0.0
    coarsest = -math.floor(math.log10(abs(middle)))
    rounded = (round(middle, decimals) for decimals in range(coarsest, coarsest + 17))
    return next((size for size in rounded if abs(size - middle) <= reach), lower)


def _key(key: str, value: Any, remark: str = "") -> str:
    return f"{key} = {toml_value(value)}" + f"  # {remark}" * bool(remark)


def _comment(text: str, wrap: bool = True) -> list[str]:
    """Users' names may hold line breaks, which would end a comment."""
    plain = "".join(char if char.isprintable() else " " for char in text)
    lines = textwrap.wrap(plain, 98, break_on_hyphens=False) if wrap else [plain]
    return [f"# {line}" for line in lines]
