"""The `wander` table of a scenario."""

from typing import Self

from pydantic import Field, model_validator

from simulator.scenario.fields import Positive, Share, Table


class Wander(Table):
    """Sizes that stay near those just made. `binmate fit` estimates it from readings in order."""

    share: Share = Field(description="The share of the variance that wanders, from 0 to 1.")
    parts: Positive = Field(
        description="The time scale: over this many parts, the correlation falls by a factor of e."
    )
    slow_fraction: Share | None = Field(
        default=None, description="The fraction of `share` that wanders on a second, slower scale."
    )
    slow_parts: Positive | None = Field(default=None, description="That scale, in parts.")

    @model_validator(mode="after")
    def _whole_slow_scale(self) -> Self:
        if (self.slow_fraction is None) != (self.slow_parts is None):
            raise ValueError('"slow_fraction" and "slow_parts" go together: give both, or neither')
        if self.slow_parts is not None and self.slow_parts < self.parts:
            raise ValueError(
                f"slow_parts ({self.slow_parts:g}) must not be less than parts ({self.parts:g})"
            )
        return self

    @property
    def scales(self) -> tuple[tuple[float, float], ...]:
        """Of each time scale, its share of the whole variance and its parts."""
        if self.slow_fraction is None or self.slow_parts is None:
            return ((self.share, self.parts),)
        slow = self.share * self.slow_fraction
        return (self.share - slow, self.parts), (slow, self.slow_parts)
