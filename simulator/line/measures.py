"""From a replication's closed books to its metrics."""

from simulator.line import rates
from simulator.line.clock import HOUR, SECOND
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.outcomes.metrics import metric_keys
from simulator.outcomes.records import Balance, Metrics
from simulator.outcomes.tally import fit_metrics

_COUNTS = (
    *("produced", "scrapped", "surplus", "in_process"),
    *("misbinned", "good_scrapped", "bad_passed"),
)


def measure(
    model: LineModel, ledger: Ledger, end: float, running: Balance | None, others: Metrics
) -> Metrics:
    """Every metric, in the scenario's unit; None where one does not apply.

    `running` is the balance of a line that the end of the run has cut short. Any other line has
    finished all that it began, and its rates are plain counts over time.
    """

    def total(field: str) -> float:
        return float(sum(getattr(account, field) for account in ledger.accounts))

    quality, hours = ledger.quality, (end - model.warmup) / HOUR
    assemblies = quality.built.count
    guaranteed = quality.guaranteed_ranges if assemblies and model.method.binned else None
    found: Metrics = {name: total(name) for name in _COUNTS} | others
    found |= fit_metrics(
        model.product, quality.built, ledger.baseline.built, guaranteed, quality.beyond_grades
    )
    found["assemblies"] = assemblies
    found["zero_surplus"] = float(total("surplus") == 0)
    found["deadlocks"] = ledger.deadlocks
    if running:
        found["throughput"] = rates.throughput(running)
        found["wip"] = ledger.dwell.mean_of_cycles(end)
    elif hours > 0:
        found["throughput"] = assemblies / hours
        found["wip"] = ledger.dwell.mean(end)
    if total("departed"):
        found["flow_time"] = total("flow_time") / total("departed") / SECOND
    if model.costs and quality.built.good:
        matched = ledger.matched if running else assemblies
        cost = _cost_per_assembly(model, found, hours, matched, quality.built.good / assemblies)
        found["cost_per_good"] = cost and cost * assemblies / quality.built.good
    return {key: found.get(key) for key in metric_keys([fit.name for fit in model.product.fits])}


def _cost_per_assembly(
    model: LineModel, found: Metrics, hours: float, matched: int, good_share: float
) -> float | None:
    """What accrues by the hour is spread over the throughput, and surplus over what was matched."""
    costs, throughput, wip = model.costs, found.get("throughput"), found.get("wip")
    assert costs is not None
    scrap, surplus = (found[key] or 0 for key in ("scrapped", "surplus"))
    if not matched:
        return None
    cost = costs.surplus * surplus / matched + costs.reject * (1 - good_share)
    if not hours:
        return cost + costs.scrap * scrap / matched
    if not throughput or (costs.holding_per_hour and wip is None):
        return None
    hourly = (
        costs.scrap * scrap / hours
        + costs.bin_per_hour * _bins_in_use(model)
        + costs.holding_per_hour * (wip or 0)
    )
    return cost + hourly / throughput


def _bins_in_use(model: LineModel) -> int:
    """A method that sorts nothing needs no bins. Marks for a chart of grades are only stamped."""
    return sum(own.marks for own in model.product.components) if model.method.sorts else 0
