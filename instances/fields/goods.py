"""The fields of a product."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from instances import limits
from instances.fields.amounts import freeze
from instances.fields.field import TINY, TOLERANCE, ColdField, ColdRule, Field, Rule
from instances.messages import say

SHELF_LIFE = Field(
    "The age at which quality falls to `min_quality`, in place of `decay_rate`",
    "duration",
    least=TINY,
    in_days=True,
    synonyms="shelf_life_days shelf_life_in_days",
    name="shelf_life",
    blank=math.inf,
)
"""No record holds this field: tables and `--set` take it, and turn it into a `decay_rate`."""
LIFE_LEFT = Field(
    "The shelf life that must be left on delivery, in place of `min_quality`",
    "duration",
    in_days=True,
    synonyms="min_remaining_shelf_life minimum_remaining_shelf_life min_remaining_shelf_life_days"
    " min_shelf_life_on_delivery restlaufzeit",
    name="min_life_left",
)
"""A table of products takes it beside a `shelf_life`, and turns it into a `min_quality`."""


def decay_rate_for(shelf_life: float, min_quality: float, decay_order: int) -> float:
    """The decay rate that gives this shelf life. If none does, a `ValueError` has the remedy."""
    if shelf_life == math.inf:
        return 0.0
    if min_quality == 1:
        raise ValueError(say("it ends at {min_quality}, which must then be below 1"))
    if decay_order == 1 and min_quality == 0:
        raise ValueError(
            say("exponential decay never reaches 0, so give a {min_quality} at which it ends")
        )
    rate = (-math.log(min_quality) if decay_order else 1 - min_quality) / shelf_life
    return float(f"{rate:.14g}")  # as on paper, where 1 - 0.8 is 0.2


SLIGHT_DECAY = 1e-5
"""Below this exponent or decay, `q^beta - 1` would lose its digits by cancellation."""


@dataclass(frozen=True)
class Product:
    """How the goods decay, and what that costs."""

    unit_value: Annotated[
        float, Field("Value of one fresh unit of demand", synonyms="value; unit_price price")
    ] = 0.0
    decay_rate: Annotated[
        float, Field("Share of quality lost each hour", share=True, synonyms="decay decay_per_hour")
    ] = 0.0
    decay_order: Annotated[int, Field("0 for linear decay, 1 for exponential", "whole", most=1)] = 0
    beta: Annotated[
        float,
        Field(
            "A unit at quality q loses `unit_value x (q^beta - 1)`; at most 0",
            least=-limits.MAGNITUDE,
            most=0,
            advice=", or spoilage would earn money; the usual value is -1",
        ),
    ] = -1.0
    min_quality: Annotated[
        float,
        Field(
            "Least quality on delivery",
            most=1,
            share=True,
            advice="; write 0.8 for 80%",
            synonyms="minimum_quality quality_floor",
        ),
    ] = 0.0
    ages_from: Annotated[
        str,
        Rule(
            "`release`, or `departure` for goods that keep until they are loaded",
            "text",
            choices=("release", "departure"),
        ),
    ] = "release"
    name: Annotated[
        str | None,
        Rule(
            "A name that no other product has",
            "text",
            unique=True,
            settable=False,
            synonyms="product product_name; item article sku product_id product_code; id code",
            left_out="required in `products`",
        ),
    ] = None
    loss: Annotated[
        str,
        ColdField(
            "`power` goes by `beta`; with `share` a unit loses `unit_value x (1 - q)`",
            "text",
            choices=("power", "share"),
        ),
    ] = "power"
    quality_curve: Annotated[
        tuple[tuple[float, float], ...] | None,
        ColdRule("Pairs of an age and its quality, in place of `decay_rate`", "curve"),
    ] = None
    needs: Annotated[
        tuple[str, ...],
        ColdRule("The `features` that a type must have to carry it", "names", left_out="none"),
    ] = ()

    def __post_init__(self) -> None:
        freeze(self, "quality_curve", "needs")

    @property
    def curve(self) -> tuple[tuple[float, float], ...]:
        """The points of the `quality_curve`, from quality 1 at age 0 on; none without one."""
        points = self.quality_curve or ()
        return ((0.0, 1.0), *points) if points and points[0][0] else points

    @property
    def decays(self) -> bool:
        """Whether its quality ever falls."""
        return self.quality_curve[-1][1] < 1 if self.quality_curve else self.decay_rate > 0

    def quality(self, age: float) -> float:
        """The share of quality left at this age in hours."""
        if self.quality_curve:
            return _along(self.curve, age)
        if self.decay_rate == 0:
            return 1.0
        if self.decay_order == 0:
            return 1.0 - self.decay_rate * age
        return math.exp(-self.decay_rate * age)

    def loss_of(self, quality: float) -> float:
        """What one unit loses at this quality: `unit_value` times `q^beta - 1`, or `1 - q`."""
        if self.loss == "share":
            return self.unit_value * (1 - max(0.0, quality))
        if self.unit_value == 0 or self.beta == 0:
            return 0.0
        try:
            return self.unit_value * (quality**self.beta - 1) if quality > 0 else math.inf
        except OverflowError:
            return math.inf

    def loss_at(self, age: float) -> float:
        """What one unit loses by this age, to full precision even if that is very little."""
        decay = self.decay_rate * age
        if self.loss == "share" and decay > 0:
            return self.unit_value * (-math.expm1(-decay) if self.decay_order else min(1.0, decay))
        if not 0 < decay * min(1.0, -self.beta) < SLIGHT_DECAY or decay >= 1 > self.decay_order:
            return self.loss_of(self.quality(age))
        exponent = self.beta * (-decay if self.decay_order == 1 else math.log1p(-decay))
        try:
            return self.unit_value * math.expm1(exponent)
        except OverflowError:
            return math.inf if self.unit_value else 0.0

    @property
    def lowest_quality(self) -> float:
        """The least quality that passes, tolerance included.

        Quality must stay above zero. Linear decay reaches zero, where rounding must not decide.
        """
        above_zero = TOLERANCE if self.decay_order == 0 or self.quality_curve else 1e-300
        return max(self.min_quality - TOLERANCE, above_zero)

    @property
    def shelf_life(self) -> float:
        """The age at which the goods reach `lowest_quality`."""
        for (age, quality), (later, lower) in pairwise(self.curve):
            if lower < self.lowest_quality:
                return age + (later - age) * (quality - self.lowest_quality) / (quality - lower)
        if self.decay_rate == 0:
            return math.inf
        if self.decay_order == 0:
            return (1.0 - self.lowest_quality) / self.decay_rate
        return -math.log(self.lowest_quality) / self.decay_rate


def _along(curve: tuple[tuple[float, float], ...], age: float) -> float:
    """The quality on a curve that runs straight between its points, and keeps its last value."""
    following = bisect_right(curve, (age, math.inf), 1)
    if following == len(curve):
        return curve[-1][1]
    (before, quality), (after, lower) = curve[following - 1 : following + 1]
    return quality - (quality - lower) * max(0.0, age - before) / (after - before)
