"""Everything that one replication needs. It holds no path, so it can travel to any worker."""

from dataclasses import dataclass

from simulator.arrays import Floats
from simulator.process.distributions import Distribution
from simulator.process.process import Process
from simulator.scenario.schema import Costs, Matching, Run
from simulator.scenario.to_product import Product


@dataclass(frozen=True, eq=False)
class Supply:
    """How one machined component is made."""

    process: Process
    machines: int
    cycle_time: Distribution
    between_failures: Distribution | None
    repair_time: Distribution | None
    tool_change_time: Distribution
    bin_capacity: int | None

    def parts_per_machine(self, run: Run) -> float:
        """Roughly how many parts each machine makes, scrap and stoppages aside."""
        if run.duration is not None:
            return run.duration / self.cycle_time.mean
        assert run.quantity is not None
        return run.quantity / self.machines


@dataclass(frozen=True, eq=False)
class LineModel:
    product: Product
    supplies: tuple[Supply, ...]
    stations: int
    assembly_time: Distribution
    matching: Matching
    run: Run
    costs: Costs | None
    typical_stackup: float  # the mean before any graded part, in µm

    @property
    def edges(self) -> list[Floats]:
        return self.product.empty.edges

    @property
    def unit(self) -> str:
        return self.product.empty.unit
