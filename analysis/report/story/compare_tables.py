"""The tables of a comparison."""

from dataclasses import replace

from analysis.report.formatting import metric_label, setting_value, short_keys
from analysis.report.story.naming import design_name, leading_formats, requirements
from analysis.report.story.parts import Table
from analysis.report.story.run_tables import leader_tables
from analysis.statistics.comparison import Comparison
from analysis.statistics.steadiness import GROWING, piles

_VERDICTS = {"met": [], "unsure": ["may miss"], "missed": ["misses"]}
_ALSO_SHOWN = (
    *("guaranteed_range", "range", "sd", "yield"),
    *("surplus", "throughput", "wip", "cost_per_good"),
)
_GROWS = "†"


def compare_tables(comparison: Comparison) -> list[Table]:
    leader = comparison.ranking[0]
    details = [
        replace(table, title=f"{table.title}, {design_name(comparison, leader)}", in_terminal=False)
        for table in leader_tables(comparison.designs[leader])
    ]
    return [_ranking(comparison), _overview(comparison), *details]


def _ranking(comparison: Comparison) -> Table:
    metric, formats, rows = comparison.metric, leading_formats(comparison), []
    for index in comparison.ranking:
        design = comparison.designs[index]
        remarks = [
            *["best"] * (index in comparison.best),
            *(own for own in comparison.faults[index] if own not in comparison.shared_faults),
            *_VERDICTS[comparison.verdicts[index]],
        ]
        against = formats.with_interval(metric, comparison.difference(index, metric), True)
        rows.append(
            [
                str(index),
                *map(setting_value, design.settings.values()),
                ", ".join(remarks),
                formats.with_interval(metric, design.estimate(metric))
                + _mark(comparison, index, metric),
                against if index else "baseline",
            ]
        )
    note = (
        "In brackets: 95% intervals. Differences are paired by replication, and their intervals "
        "hold together."
    )
    if comparison.requirements:
        note += f" Requirements: {requirements(comparison)}."
    if metric == "worst_share" and len({own.outline.binned for own in comparison.designs}) > 1:
        note += " With bins the share is of the guaranteed range; without, of the range found."
    settings = short_keys(comparison.designs[0].settings).values()
    headers = ["Design", *settings, "", "Mean", "Difference from design 0"]
    marked = frozenset(range(len(comparison.best)))
    return Table(
        metric_label(metric), headers, rows, note + _legend(rows), len(headers) - 2, marked=marked
    )


def _overview(comparison: Comparison) -> Table:
    formats, several = leading_formats(comparison), len(comparison.designs[0].fits) > 1
    required = (need.metric for need in comparison.requirements)
    wanted = dict.fromkeys([*["worst_share"] * several, *_ALSO_SHOWN, *required])
    keys = [key for key in wanted if any(mean is not None for mean in comparison.means(key))]
    columns = {key: formats.column(key, comparison.means(key)) for key in keys}
    rows = [
        [
            f"{d}: " + ", ".join(map(setting_value, comparison.designs[d].settings.values())),
            *(columns[key][d] + _mark(comparison, d, key) for key in keys),
        ]
        for d in comparison.ranking
    ]
    headers = ["Design", *map(formats.heading, keys)]
    marked = frozenset(range(len(comparison.best)))
    return Table("Means of the main metrics", headers, rows, _legend(rows).strip(), marked=marked)


def _mark(comparison: Comparison, index: int, key: str) -> str:
    design = comparison.designs[index]
    return _GROWS if key in GROWING and design.mean(key) is not None and piles(design) else ""


def _legend(rows: list[list[str]]) -> str:
    marked = any(cell.endswith(_GROWS) for row in rows for cell in row[1:])
    return f" {_GROWS} Grows with the length of the run." if marked else ""
