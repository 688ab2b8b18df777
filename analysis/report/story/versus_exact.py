"""What a genetic algorithm loses against the method "exact" on the same batches."""

from dataclasses import dataclass

from analysis.report.formatting import Formats
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate

_LEAST = 0.005  # a smaller loss is none to speak of
_GRAVE = 0.05


@dataclass(frozen=True)
class Loss:
    key: str
    own: float
    exact: float

    @property
    def share(self) -> float:
        """How much narrower `exact` is."""
        return 1 - self.exact / self.own if self.own else 0.0

    @property
    def matters(self) -> bool:
        return self.share > _LEAST

    @property
    def grave(self) -> bool:
        return self.share > _GRAVE

    def instead(self, formats: Formats) -> str:
        exact, own = (
            formats.mean(self.key, Estimate(float(f"{x:.3g}"))) for x in (self.exact, self.own)
        )
        return f"{exact} instead of {own}"


def loss(design: Design, key: str) -> Loss | None:
    """None unless the design's method is a GA, and both have this metric."""
    exact = design.under_exact(key).mean
    own = None if exact is None else design.mean(key)
    return None if own is None or exact is None else Loss(key, own, exact)


def aim(design: Design) -> str:
    """The key of what both methods minimise."""
    return "worst_share" if len(design.fits) > 1 else "guaranteed_range"
