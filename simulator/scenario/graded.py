"""The `[components.NAME]` table of a bought-in component, which has grades."""

from collections import Counter
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from simulator.ceilings import MAX_GRADES
from simulator.scenario.fields import (
    Band,
    Coefficient,
    Number,
    PerAssembly,
    Positive,
    Table,
    at_most,
    tag,
)


class GradeSeries(Table):
    """Grades in equal steps."""

    start: Number = Field(alias="from")
    """The smallest grade."""
    to: Number
    """The largest grade."""
    step: Positive
    """From one grade to the next."""

    @model_validator(mode="after")
    def _whole_steps(self) -> Self:
        steps = (self.to - self.start) / self.step
        if steps < 0:
            raise ValueError(
                f'gives no grades: "to" ({self.to}) is less than "from" ({self.start})'
            )
        if steps + 1 > MAX_GRADES + 1e-6:
            raise ValueError(f"gives {steps + 1:,.0f} grades; the limit is {MAX_GRADES:,}")
        if abs(steps - round(steps)) > 1e-6:
            raise ValueError(f"steps of {self.step} from {self.start} do not end on {self.to}")
        return self

    def sizes(self) -> list[float]:
        start, step = Decimal(repr(self.start)), Decimal(repr(self.step))
        steps = round((self.to - self.start) / self.step)
        return [float(start + step * i) for i in range(steps + 1)]


def _distinct(grades: tuple[float, ...]) -> tuple[float, ...]:
    if not grades:
        raise ValueError("has no grades: list the sizes that can be bought")
    grade, times = Counter(grades).most_common(1)[0]
    if times > 1:
        raise ValueError(f"grade {grade} is repeated: list each grade once")
    return grades


GradeList = Annotated[tuple[Number, ...], AfterValidator(_distinct), at_most(MAX_GRADES, "grades")]


class GradedComponent(Table):
    """A bought-in component, always to hand in every grade."""

    grades: Annotated[
        Annotated[GradeList, Tag(tag("list"))] | Annotated[GradeSeries, Tag(tag("series"))],
        Discriminator(lambda v: tag("series" if isinstance(v, dict | GradeSeries) else "list")),
    ]
    """The sizes that can be bought: a list, or a table of `from`, `to` and `step`."""
    tolerance: Band
    """[lower, upper] around each grade. True sizes are uniform within it."""
    coefficient: Coefficient = 1.0
    """Its factor in the stack-up: -2 for a pair of shells. Not with [fits]."""
    per_assembly: PerAssembly = 1
    """How many of these parts an assembly has."""
    select_by: Literal["bin", "reading"] = "bin"
    """Whether a grade is chosen by the mates' bin centres or by their readings."""
    tie: Literal["up", "down"] = "up"
    """Whether the larger or the smaller of two equally good grades is taken."""
    service_level: Annotated[Number, Field(gt=0, le=1)] = 0.95
    """The share of batches that the stock level of a grade covers."""

    def sizes(self) -> list[float]:
        """The grades, smallest first."""
        return self.grades.sizes() if isinstance(self.grades, GradeSeries) else sorted(self.grades)
