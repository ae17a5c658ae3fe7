"""What a band is asked to say. A statement checks its own arguments, and owns its words."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from .. import Option, Strings, checks, percent
from ..engine import SIDES, checked_level
from ..fit import BaseFit
from ..model import AnyForm

_PLACES = {"lower": "above the lower limit", "upper": "below the upper limit"}


class Words(NamedTuple):
    subject: str  # What lies within the limits.
    estimate: str  # For a legend, like the next.
    limits: str
    title: str
    promise: str


@dataclass(kw_only=True)
class Statement:
    domain: Any = None
    confidence_level: float = 0.95
    side: str = "two-sided"

    asked_with: ClassVar[str]  # For a refusal that lists what a fit can do.
    is_simultaneous = False  # If not, the domain changes no limit, and may be left out.
    for_least_squares: ClassVar[Strings] = ()  # The options that no other fit takes.

    def __post_init__(self) -> None:
        self.confidence_level = checked_level(self.confidence_level)
        checks.choice("side", self.side, SIDES)

    def words(self, fit: BaseFit) -> Words:
        raise NotImplementedError

    @property
    def special(self) -> list[str]:
        """The options that were given, and that only least squares takes."""
        return [k for k in self.for_least_squares if getattr(self, k) != getattr(type(self), k)]

    @property
    def sides(self) -> Strings:
        return ("lower", "upper") if self.side == "two-sided" else (self.side,)

    @property
    def tail(self) -> float:
        """The error probability of each limit at one x. Two limits share it equally."""
        return (1 - self.confidence_level) / len(self.sides)

    @property
    def level(self) -> str:
        return percent(self.confidence_level)

    @property
    def limits(self) -> str:
        return "limits" if self.side == "two-sided" else f"{self.side} limit"

    @property
    def place(self) -> str:
        return _PLACES.get(self.side, "between the limits")

    def promise(self, fit: BaseFit, subject: str) -> str:
        """That the `subject` lies within the limits, and where."""
        text = f"With {self.level} confidence, {subject} lies {self.place}"
        if fit.design.degree == 0:
            return f"{text}."
        if not self.is_simultaneous:
            return (
                f"{text} at one x chosen beforehand. The limits do not hold at every x at once, "
                "nor at an x that was picked after seeing them."
            )
        if fit.design.covariates > 1:
            sides = " × ".join(f"[{low:.12g}, {high:.12g}]" for low, high in self.domain)
            return f"{text}, at every point of {sides} at once."
        return "{}, at every x from {:.12g} to {:.12g} at once.".format(text, *self.domain)

    def confidence_words(self, fit: BaseFit, what: str) -> Words:
        """Those of confidence limits for a quantity, such as "0.05 quantile"."""
        subject = f"the {what}{fit._population}"
        kind = "pointwise" if fit.design.degree else "confidence"
        limits = title = f"{self.level} {kind} {self.limits}"
        if self.is_simultaneous and fit.design.degree:
            sides = "two-sided" if self.side == "two-sided" else f"one-sided ({self.side})"
            limits = f"{self.level} simultaneous {self.limits.replace('limits', 'band')}"
            title = f"{self.level} {sides} simultaneous band"
        promise = self.promise(fit, f"the true {what}{fit._population}")
        return Words(subject, f"estimated {what}", limits, f"{title} for {subject}", promise)


@dataclass(kw_only=True)
class Pointwise(Statement):
    """The percentile lies within the limits at one x, chosen beforehand."""

    quantile: float

    asked_with: ClassVar[str] = Option("pointwise", True)

    def __post_init__(self) -> None:
        self.quantile = checks.probability("quantile", self.quantile)
        super().__post_init__()

    def words(self, fit: BaseFit) -> Words:
        return self.confidence_words(fit, f"{self.quantile:.12g} quantile")


@dataclass(kw_only=True)
class Percentile(Pointwise):
    """The same, at every x of the domain at once."""

    form: AnyForm = "UVa"
    criterion: str = "area"

    asked_with = "percentile_band"
    is_simultaneous = True
    for_least_squares = ("form", "criterion")
