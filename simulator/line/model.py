"""Everything that one replication needs. It holds no path, so it can travel to any worker."""

from dataclasses import dataclass

from simulator.line.clock import ticks
from simulator.matching.batch import Settings
from simulator.matching.method import Method
from simulator.process.distributions import Distribution
from simulator.process.process import Process
from simulator.product.product import Product
from simulator.scenario.schema import Costs, Matching, Run


@dataclass(frozen=True, eq=False)
class Supply:
    """How one machined component is made."""

    process: Process
    machines: int
    cycle_time: Distribution
    between_failures: Distribution | None
    repair_time: Distribution | None
    tool_change_times: tuple[Distribution, ...]  # one for each feature
    bin_capacity: int | None
    quantity: int | None  # good parts to make; None in a run by duration

    def parts_per_machine(self, run: Run) -> float:
        """Roughly how many parts each machine makes, scrap and stoppages aside."""
        if run.duration is not None:
            return run.duration / self.cycle_time.mean
        assert self.quantity is not None
        return self.quantity / self.machines


@dataclass(frozen=True, eq=False)
class LineModel:
    product: Product
    method: Method
    settings: Settings
    supplies: tuple[Supply, ...]  # one for each of the product's components
    stations: int
    assembly_time: Distribution
    matching: Matching
    run: Run
    costs: Costs | None
    typical_sizes: tuple[float, ...]  # each dimension's mean, in µm
    replayed: bool = False  # the first replication records a replay for the report

    @property
    def warmup(self) -> float:
        """In ticks."""
        return float(ticks(self.run.warmup))
