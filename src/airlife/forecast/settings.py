"""The keys of a `forecast` study."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from airlife.core.settings import DatasetUse, Positive, Probability, StudySettings

LawName = Literal[
    "lognormal", "weibull", "largest_extreme", "sinh", "inverse_sinh", "symmetric_weibull"
]


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


class Settings(StudySettings):
    """How many cracks the surviving aircraft will have."""

    data: str
    """A dataset of type `lives`. Its runouts are the survivors, unless `aircraft` is given."""
    horizon: Positive
    """How far to look ahead, in `horizon_unit`."""
    horizon_unit: str | None = None
    """By default years if there are usage rates, and otherwise the unit of the lives."""
    usage: Positive | None = None
    """What an aircraft flies in a year, in the unit of its age, unless `aircraft` gives its own."""
    aircraft: str | None = None
    """A dataset of type `aircraft`: the survivors' tails, ages, severities and usage rates."""
    confidence: Annotated[Probability, Field(ge=0.5, le=0.999)] = 0.9
    """The chance that the count lies from `cracks_low` to `cracks_high`."""
    distributions: Annotated[tuple[LawName, ...], BeforeValidator(_as_list)] = Field(
        default=("weibull", "lognormal"), min_length=1
    )
    """The distributions to fit and compare."""
    governing: Literal["most_cautious", LawName] = "most_cautious"
    """Which distribution gives the answer: the plausible one with the most cracks, or a name."""
    known_scatter: Annotated[Positive, Field(ge=1e-9, le=10)] | None = None
    """The standard deviation of ln(life), if known: 1.283 / shape for a Weibull law."""
    group: str | None = None
    """Use this group of the data alone."""

    @property
    def default_trials(self) -> int:
        """Enough for forty counts beyond each limit."""
        return min(round(80 / (1 - self.confidence)), 8_000)

    def datasets(self) -> list[DatasetUse]:
        fleet = [DatasetUse("aircraft", self.aircraft, ("aircraft",))] if self.aircraft else []
        return [DatasetUse("data", self.data, ("lives",)), *fleet]

    def claims_risk(self) -> bool:
        return True

    @model_validator(mode="after")
    def _check_the_laws(self) -> Self:
        if len(set(self.distributions)) < len(self.distributions):
            raise ValueError("a distribution is listed twice; remove one")
        if self.governing not in ("most_cautious", *self.distributions):
            raise ValueError(f"governing names {self.governing}; add it to distributions")
        return self
