"""The keys of an `inspection` study."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from airlife.core.detection_settings import LinkedDetection
from airlife.core.settings import (
    Count,
    DatasetUse,
    Fraction,
    Link,
    Model,
    NonNegative,
    Number,
    Positive,
    Probability,
    StudySettings,
    StudyUse,
    Whole,
)

DEFAULT_WINDOW_MARGIN = 0.1

GrowthModel = Literal["exponential", "exponential_two_parameter", "power_law", "direct"]


def _require_increasing(times: tuple[float, ...] | None) -> tuple[float, ...] | None:
    for earlier, later in pairwise(times or ()):
        if later <= earlier:
            raise ValueError(
                f"the times are out of order: {later:g} follows {earlier:g}; list each once, "
                "earliest first"
            )
    return times


class Scatter(Model):
    """The scatter of crack growth, known from earlier designs."""

    log_rate_sd: Annotated[Positive, Field(le=3)]
    """The standard deviation of ln Q, the growth rate; it is that of ln(window) too."""
    log_growth_sd: Annotated[NonNegative, Field(le=3)] = 0.0
    """The standard deviation of ln C_c, with C_c = ln(critical size / initial size)."""
    correlation: Annotated[Number, Field(gt=-1, lt=1)] = 0.0
    """The correlation of ln Q with ln C_c."""


class Growth(Scatter):
    """Crack growth given as values: size = initial_size × exp(Q × time), with a lognormal Q."""

    initial_size: Positive
    """The equivalent initial flaw size (EIFS) of the median crack."""
    log_rate_mean: Annotated[Number, Field(ge=-50, le=20)]
    """The mean of ln Q, estimated from the tests."""
    tests: Count = 1
    """The number of tested cracks behind the means."""
    exponent: Annotated[Number, Field(ge=-1, le=5)] = 0.0
    """μ of the power law d(size)/d(time) = Q × size^(μ + 1); 0 is the exponential law."""
    scatter_estimated: bool = False
    """Whether the scatter comes from the same tests, so that its error must be allowed for."""

    @model_validator(mode="after")
    def _scatter_needs_tests(self) -> Self:
        least = 3 if self.log_growth_sd else 2
        if self.scatter_estimated and self.tests < least:
            raise ValueError(
                f"this scatter cannot be estimated from under {least} tests; give the scatter of "
                "earlier designs, without scatter_estimated"
            )
        return self


class InService(Model):
    """A fleet that is part-way through its life. Times still count from new."""

    age: Positive
    """The time that every aircraft has flown without failure."""
    past_inspections: tuple[Positive, ...] = ()
    """The times of inspections up to that age which found nothing."""
    found_crack_size: Positive | None = None
    """The size of a crack just found in one aircraft, by an inspection of the fleet at `age`."""

    _in_order = field_validator("past_inspections")(_require_increasing)

    @model_validator(mode="after")
    def _past_is_past(self) -> Self:
        if self.past_inspections and self.past_inspections[-1] > self.age:
            raise ValueError("past_inspections go beyond age; list only those already made")
        return self


class Airline(Model):
    """The economics of an airline that replaces each aircraft as it leaves. Use one currency."""

    income: Positive
    """What an aircraft earns in one unit of time."""
    inspection_cost: NonNegative
    """The cost of an inspection that finds nothing."""
    aircraft_cost: NonNegative
    """The cost of a new aircraft."""
    failure_cost: NonNegative = 0.0
    """The cost of a failure, beyond that of the new aircraft."""
    repair_cost: NonNegative = 0.0
    """The cost of an inspection that finds a crack, beyond that of the new aircraft."""
    income_share_if_failed: Number = 0.0
    """The share of its income that an interval earns if it ends in failure."""
    income_share_if_found: Number = 1.0
    """The share of its income that an interval earns if it ends with a crack found."""
    failure_intensity: Probability | None = None
    """The most failures in one unit of time, in the worst case over the true means."""
    design_intensity: Probability | None = None
    """Instead of `failure_intensity`: the most failures in one unit of time at the estimate."""

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if (self.failure_intensity is None) == (self.design_intensity is None):
            raise ValueError("give either failure_intensity or design_intensity")
        return self


class Settings(StudySettings):
    """When to inspect, so that the fleet's risk stays below a limit whatever the true means."""

    RENAMED: ClassVar[Mapping[str, str]] = {"model": "governing"}

    data: str | None = None
    """A dataset of type `crack_growth` or `crack_parameters`."""
    growth: Growth | None = None
    """Instead of `data`: the growth of a crack as values."""
    scatter: Scatter | None = None
    """With `data`: replaces the scatter of its cracks. It is required for a single crack."""
    governing: GrowthModel | None = None
    """With `data`: the model that governs; by default the most cautious that is not rejected."""
    reading_noise: Fraction = 0.05
    """A reading may fall this fraction below an earlier one before it is refused."""
    time_unit: str | None = None
    """The unit of times, where no dataset states it."""
    size_unit: str | None = None
    """The unit of crack sizes, where no dataset states it."""
    detectable_size: Positive
    """No smaller crack is ever found, whatever `detection` says."""
    critical_size: Positive
    """The crack size at which the aircraft fails."""
    service_life: Positive
    """The time at which an aircraft retires."""
    fleet_size: Count = 1
    """The number of aircraft."""
    aircraft: str | None = None
    """Instead of `fleet_size`: a dataset of type `aircraft`, whose tails each get a due age."""
    after_first_crack: Literal["continue", "halve_intervals", "modify_fleet"] = "continue"
    """What the rest of the fleet does once a crack is found in any aircraft."""
    detection: LinkedDetection = 1.0
    """The probability of detection (POD): a chance, a curve against size, or `{study: NAME}`."""
    spacing: Literal["equal", "equal_risk", "optimal", "programme"] = "equal"
    """Equal intervals, equal risks, the times of least risk, or a threshold and repeats."""
    interval_bands: Annotated[Count, Field(le=3)] = 3
    """The most bands of age in a programme; 1 gives the classic threshold and repeat."""
    window_margin: Annotated[NonNegative, Field(lt=1)] | None = None
    """The limit holds with all windows this much shorter: 0.1, or 0 with `equal` or `times`."""
    first_inspection: Positive | Literal["safe_life", "five_sigma"] | None = None
    """With equal spacing: a time, the fleet's safe life, or service_life × exp(−5 log_rate_sd)."""
    safe_life_risk: Probability | None = None
    """The risk of that safe life; by default a tenth of `failure_probability` or `design_risk`."""
    check_interval: Positive | None = None
    """Inspections fall on multiples of this time, and the risks are those of the rounded times."""
    max_inspections: Annotated[Whole, Field(le=100)] = 20
    """A design that needs more goes back for redesign."""
    min_life_ratio: NonNegative = 0.0
    """Redesign if the estimated median life over `service_life` is below this."""
    failure_probability: Annotated[Probability, Field(ge=1e-15)] | None = None
    """The limit on the chance of at least one failure in the fleet, in the worst case."""
    design_risk: Annotated[Probability, Field(ge=1e-30)] | None = None
    """Instead of `failure_probability`: the limit ε on that chance at the estimate."""
    times: Annotated[tuple[Positive, ...], Field(max_length=200)] | None = None
    """Inspection times to assess, in place of a search; against either limit if one is given."""
    in_service: InService | None = None
    """Plans the rest of the life of a fleet that already flies."""
    airline: Airline | None = None
    """Adds the count of inspections that is best for an airline."""

    _in_order = field_validator("times")(_require_increasing)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.data is None) == (self.growth is None):
            raise ValueError("give either data (a dataset of cracks) or growth (values)")
        if self.growth and (self.scatter or self.governing):
            raise ValueError("scatter and governing apply to data; with growth, remove them")
        return self

    @model_validator(mode="after")
    def _sizes_in_order(self) -> Self:
        sizes = {"detectable_size": self.detectable_size}
        if self.growth:
            sizes["growth.initial_size"] = self.growth.initial_size
        if self.in_service and (found := self.in_service.found_crack_size):
            sizes["in_service.found_crack_size"] = found
            if found < self.detectable_size:
                raise ValueError(
                    "in_service.found_crack_size is below detectable_size; lower detectable_size "
                    "if such cracks can be found"
                )
            if self.fleet_size < 2:
                raise ValueError("the cracked aircraft leaves none to plan for; give fleet_size")
        for key, size in sizes.items():
            if size >= self.critical_size:
                raise ValueError(
                    f"{key} ({size:g}) is not below critical_size ({self.critical_size:g}); "
                    "correct one of them, and give both in the same unit"
                )
        return self

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        if self.failure_probability and self.design_risk:
            raise ValueError("give either failure_probability or design_risk, not both")
        if self.risk_limit is None and self.times is None:
            raise ValueError("give failure_probability, or design_risk, or the times to assess")
        if self.first_inspection and (self.spacing != "equal" or self.times is not None):
            raise ValueError("first_inspection needs spacing: equal, and no times; remove one")
        if self.safe_life_risk and self.first_inspection != "safe_life":
            raise ValueError("safe_life_risk needs first_inspection: safe_life; add it")
        if self.spacing == "programme" and self.times is not None:
            raise ValueError("spacing: programme finds its own times; remove times or spacing")
        if self.interval_bands != 3 and self.spacing != "programme":
            raise ValueError("interval_bands needs spacing: programme; add it")
        return self

    @model_validator(mode="after")
    def _one_fleet(self) -> Self:
        given = {
            "fleet_size": self.fleet_size != 1,
            "in_service": self.in_service is not None,
            "after_first_crack": self.after_first_crack != "continue",
        }
        for key in (key for key, is_given in given.items() if is_given and self.aircraft):
            raise ValueError(
                f"aircraft gives a fleet whose aircraft each have their own age; remove {key}"
            )
        return self

    @model_validator(mode="after")
    def _times_within_life(self) -> Self:
        times = {
            "in_service.age": self.age,
            "check_interval": self.check_interval,
            "first_inspection": self.first_inspection,
            "the last of times": self.times[-1] if self.times else None,
        }
        for key, time in times.items():
            if isinstance(time, float) and time >= self.service_life:
                raise ValueError(
                    f"{key} ({time:g}) is not before service_life ({self.service_life:g}), when "
                    "the aircraft retires; correct or remove it"
                )
        first = self.times[0] if self.times else self.first_inspection
        if isinstance(first, float) and first <= self.age:
            raise ValueError(
                f"the inspection at {first:g} is not after in_service.age; list it under "
                "in_service.past_inspections"
            )
        return self

    @property
    def default_trials(self) -> int:
        """A trial flies a whole fleet, so larger fleets get fewer."""
        return min(max(3_000_000 // self.fleet_size, 100), 1_500_000)

    @property
    def age(self) -> float:
        return self.in_service.age if self.in_service else 0.0

    @property
    def margin(self) -> float:
        if self.window_margin is not None:
            return self.window_margin
        return 0.0 if self.spacing == "equal" or self.times is not None else DEFAULT_WINDOW_MARGIN

    @property
    def risk_limit(self) -> float | None:
        return self.failure_probability or self.design_risk

    def datasets(self) -> list[DatasetUse]:
        types = ("crack_growth", "crack_parameters")
        cracks = [] if self.data is None else [DatasetUse("data", self.data, types)]
        fleet = [DatasetUse("aircraft", self.aircraft, ("aircraft",))] if self.aircraft else []
        return [*cracks, *fleet]

    def links(self) -> list[StudyUse]:
        linked = self.detection
        return (
            [StudyUse("detection", linked.study, "detection")] if isinstance(linked, Link) else []
        )

    def claims_risk(self) -> bool:
        return True
