"""The keys of a `structural_risk` study."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from airlife.core.detection_settings import Detection
from airlife.core.settings import (
    Count,
    DatasetUse,
    Model,
    NonNegative,
    Number,
    Positive,
    Probability,
    StudySettings,
    Whole,
)
from airlife.errors import suggest
from airlife.structural_risk.part_settings import (
    FlawSettings,
    GeometrySettings,
    GrowthSettings,
    InitiationSettings,
    LoadSettings,
    PerFlight,
    RepairSettings,
    StrengthSettings,
    Units,
)

# Every repair is followed to the end of the life, so the work grows faster than this count.
MOST_INSPECTIONS = 100
_NOT_SWEPT = ("flight_risk_limit", "max_inspections", "inspection_step", "check", "sweep")


class Sweep(Model):
    """The same study at several values of one parameter."""

    parameter: str
    """The path of a key whose value is a number, such as `residual_strength.fail_safe`."""
    values: tuple[Number, ...] = Field(min_length=1, max_length=8)
    """The values to try."""


class Settings(StudySettings):
    """The risk of failure flight by flight, with initial flaws, inspection and repair."""

    service_life: Positive
    """The life of an aircraft, in the study's unit of time."""
    units: Units = Units()
    """The units of time, length, stress and toughness."""
    per_flight: PerFlight = PerFlight()
    """The hours and load cycles in one flight; needed wherever one of those units is used."""
    initiation: InitiationSettings | None = None
    """The life to a first crack. Give this, `flaws`, or both."""
    flaws: FlawSettings | None = None
    """Initial flaws. With `initiation`, a part whose flaw is below its `size` has none."""
    growth: GrowthSettings
    """How cracks grow."""
    geometry_factor: Positive | GeometrySettings = 1.0
    """Y in the stress intensity Y × stress × √(π × size), for Paris' law and the toughness."""
    critical_size: Positive | None = None
    """Where the part breaks, or falls to its fail-safe strength; by default where a table ends."""
    residual_strength: StrengthSettings | None = None
    """The strength of the cracked part. Without it, a part fails at the critical size alone."""
    loads: LoadSettings | None = None
    """The peak load of a flight; goes with `residual_strength`."""
    detection: Detection | None = None
    """The probability of detection (POD) at one inspection, or its curve against crack size."""
    detectable_size: NonNegative = 0.0
    """No smaller crack is ever found."""
    times: Annotated[tuple[Positive, ...], Field(max_length=MOST_INSPECTIONS)] | None = None
    """The inspection times to assess."""
    inspection_interval: Positive | None = None
    """Equal intervals to assess, in place of `times`."""
    first_inspection: Positive | None = None
    """The first of those inspections; by default after one interval."""
    repair: Literal["as_new", "perfect"] | RepairSettings = "as_new"
    """A crack that is found leaves a new part, one that never cracks, or one described here."""
    flight_risk_limit: Annotated[Probability, Field(ge=1e-12)] | None = None
    """Find the latest inspections that keep an aircraft's single-flight risk (SFPOF) under this."""
    max_inspections: Annotated[Whole, Field(le=MOST_INSPECTIONS)] = 20
    """The most inspections that this search may use."""
    inspection_step: Positive | None = None
    """The search places inspections at multiples of this time; by default after any flight."""
    locations: Count = 1
    """The number of such parts in one aircraft."""
    fleet_size: Count = 1
    """The number of aircraft."""
    sweep: Sweep | None = None
    """Repeat the assessment at several values of one parameter."""

    @model_validator(mode="after")
    def _complete_part(self) -> Self:
        if self.initiation is None and self.flaws is None:
            raise ValueError("nothing starts a crack; give initiation, flaws or both")
        if (self.residual_strength is None) != (self.loads is None):
            raise ValueError("residual_strength and loads go together; give both or neither")
        if self.geometry_factor != 1 and not self.uses_intensity():
            raise ValueError(
                "geometry_factor acts only on growth.paris and residual_strength.toughness, "
                "and neither is given; remove it"
            )
        return self

    @model_validator(mode="after")
    def _sound_schedule(self) -> Self:
        if self.times is not None and self.inspection_interval:
            raise ValueError("give times or inspection_interval, not both")
        if self.first_inspection and not self.inspection_interval:
            raise ValueError("first_inspection needs inspection_interval; for one alone use times")
        if self.inspection_step and not self.flight_risk_limit:
            raise ValueError(
                "inspection_step needs flight_risk_limit; for equal intervals use "
                "inspection_interval"
            )
        if any(later <= earlier for earlier, later in pairwise(self.times or ())):
            raise ValueError("times must rise; put them in order, each once")
        if self.times and self.times[-1] >= self.service_life:
            raise ValueError("times must all come before the end of service_life")
        if self.inspects() and self.detection is None:
            raise ValueError("inspections need detection: a chance, or {median_size, log_sd}")
        return self

    @model_validator(mode="after")
    def _sound_sweep(self) -> Self:
        values = self.sweep.values if self.sweep else ()
        if len(set(values)) < len(values):
            raise ValueError("sweep.values repeats a value; give each once")
        for value in values:
            try:
                self.swept(value)
            except ValidationError as failure:
                cause = failure.errors()[0]["msg"].removeprefix("Value error, ")
                raise ValueError(f"sweep.values: at {value:g}, {cause}") from None
        return self

    def swept(self, value: float) -> "Settings":
        """These settings, with the sweep's parameter at `value`."""
        assert self.sweep is not None
        keys = self.model_dump(exclude={"sweep"})
        holder: Any = None
        found: Any = {key: item for key, item in keys.items() if key not in _NOT_SWEPT}
        for key in self.sweep.parameter.split("."):
            if not isinstance(found, dict) or key not in found:
                remedy = suggest(key, found) if isinstance(found, dict) else "give its parent first"
                raise ValueError(f"sweep.parameter: no key '{key}' can be swept there; {remedy}")
            holder, found = (keys if holder is None else found), found[key]
        if isinstance(found, bool) or not isinstance(found, int | float | None):
            raise ValueError(f"sweep.parameter: {self.sweep.parameter} is not a number; name one")
        holder[key] = value
        return Settings.model_validate(keys)

    def inspects(self) -> bool:
        """Whether inspections are given or planned, so that a part can be repaired."""
        return bool(self.times or self.inspection_interval or self.flight_risk_limit)

    def uses_intensity(self) -> bool:
        """Whether the part is described by stress intensities anywhere."""
        strength = self.residual_strength
        return bool(self.growth.paris or (strength and strength.toughness))

    @property
    def default_trials(self) -> int:
        return 1_000_000

    def datasets(self) -> list[DatasetUse]:
        readers = {
            "initiation": (self.initiation, "lives"),
            "repair.initiation": (getattr(self.repair, "initiation", None), "lives"),
            "growth": (self.growth, "growth_curve"),
            "geometry_factor": (self.geometry_factor, "geometry_factors"),
            "residual_strength": (self.residual_strength, "strength_curve"),
            "loads": (self.loads, "exceedances"),
        }
        return [
            DatasetUse(f"{key}.data", name, (type_,))
            for key, (reader, type_) in readers.items()
            if (name := getattr(reader, "data", None))
        ]

    def claims_risk(self) -> bool:
        return True
