"""From a replication's closed books to its metrics."""

from simulator.line.ledger import Ledger
from simulator.line.matcher import Matcher
from simulator.line.model import LineModel
from simulator.outcomes.metrics import METRICS
from simulator.outcomes.tally import Stackups
from simulator.units import from_um

_COUNTS = (
    *("produced", "scrapped", "surplus", "in_process"),
    *("misbinned", "good_scrapped", "bad_passed"),
)


def measure(
    model: LineModel, ledger: Ledger, matcher: Matcher, baseline: Stackups, seconds: float
) -> dict[str, float | None]:
    """Every metric, in the scenario's unit; None where one does not apply."""

    def total(field: str) -> float:
        return float(sum(getattr(account, field) for account in ledger.accounts))

    found: dict[str, float | None] = {name: total(name) for name in _COUNTS}
    found |= ledger.stackups.metrics(model.unit)
    found |= {f"interchangeable_{k}": v for k, v in baseline.metrics(model.unit).items()}
    assemblies = found["assemblies"] = ledger.stackups.count
    found["zero_surplus"] = float(total("surplus") == 0)
    found["deadlocks"] = ledger.deadlocks
    found["batches"] = ledger.batches
    if assemblies and model.product.method.binned:
        found["guaranteed_range"] = float(from_um(ledger.highest - ledger.lowest, model.unit))
    if seconds > 0:
        found["throughput"] = assemblies / seconds * 3600
        found["wip"] = total("part_seconds") / seconds
    if total("departed"):
        found["flow_time"] = total("flow_seconds") / total("departed")
    if matcher.staged:
        found["last_stage_share"] = matcher.last_stage / matcher.staged
    if ledger.grading and model.product.chain.limits:
        found["beyond_grades"] = ledger.grading.beyond
    if (costs := model.costs) and (good := ledger.stackups.good):
        bins = sum(len(edges) - 1 for edges in model.edges)
        found["cost_per_good"] = (
            costs.scrap * total("scrapped")
            + costs.surplus * total("surplus")
            + costs.reject * (assemblies - good)
            + costs.bin_per_hour * bins * seconds / 3600
            + costs.holding_per_hour * total("part_seconds") / 3600
        ) / good
    return {name: found.get(name) for name in METRICS}
