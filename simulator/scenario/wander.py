"""The `wander` table of a scenario."""

from pydantic import Field

from simulator.scenario.fields import Positive, Share, Table


class Wander(Table):
    """Sizes that stay near those just made. `binmate fit` estimates it from readings in order."""

    share: Share = Field(description="The share of the variance that wanders, from 0 to 1.")
    parts: Positive = Field(
        description="The time scale: over this many parts, the correlation falls to 37%."
    )

    @property
    def scales(self) -> tuple[tuple[float, float], ...]:
        """The share and the parts of each time scale."""
        return ((self.share, self.parts),)
