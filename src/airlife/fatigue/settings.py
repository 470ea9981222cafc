"""The keys of a `fatigue` study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from airlife.core.settings import (
    Count,
    DatasetUse,
    Model,
    Number,
    Positive,
    Probability,
    StudySettings,
)
from airlife.fatigue.model.parameters import CHAINS, MOST_STATES, PARAMETERS, ModelName, check_fixed

Law = Literal["lognormal", "weibull"]


class Material(Model):
    """The constants of the matrix-plasticity model."""

    fibre_modulus: Positive
    """Young's modulus of the longitudinal fibres, E_R."""
    matrix_modulus: Positive
    """Young's modulus of everything else, E_Y."""
    fibre_fraction: Probability
    """The fibres' share of the cross-section, f_R."""
    yield_strain: Annotated[Positive, Field(lt=1)]
    """The permanent strain at which the matrix fails, ε_YC."""
    unit: str | None = None
    """The unit of the moduli, such as GPa; by default that of the data's stress."""


class Block(Model):
    """Cycles at one stress."""

    stress: Positive
    """The stress, in the data's unit and at the data's stress ratio."""
    cycles: Annotated[Positive, Field(le=1e20)] | None = None
    """Its length, in the data's unit of life. A last block that is not repeated may have none."""


class Programme(Model):
    """A sequence of blocks. Unless it is repeated, its last stress goes on to failure."""

    blocks: tuple[Block, ...] = Field(min_length=1, max_length=2000)
    """The blocks, in order."""
    repeat: bool = False
    """Whether the sequence is repeated until failure."""
    residual_after: Annotated[Positive, Field(le=1e20)] | None = None
    """When to give residual life and strength; by default after the blocks that have `cycles`."""

    @model_validator(mode="after")
    def _check_cycles(self) -> Self:
        if any(block.cycles is None for block in self.blocks[: None if self.repeat else -1]):
            raise ValueError(
                "a block has no cycles; give them for every block, except the last of a "
                "programme that is not repeated"
            )
        return self


class Length(Model):
    """A part that is longer or shorter than the specimens, and fails with its weakest site."""

    ratio: Positive
    """The part's length over the specimens'."""
    links: Count = 1
    """The number of links in a specimen, n_L."""
    weak_share: Annotated[Positive, Field(le=1)] = 1.0
    """The chance that a link is a weak site; with 1, this is the plain weakest link."""
    poisson_sites: Positive | None = None
    """In place of the links: the Poisson parameter of the number of weak sites in a specimen."""

    @model_validator(mode="after")
    def _check_sites(self) -> Self:
        if self.poisson_sites and (self.links != 1 or self.weak_share != 1):
            raise ValueError("give either poisson_sites, or links and weak_share")
        if self.weak_share < 1 and self.links * self.ratio < 1:
            raise ValueError("the part is shorter than one link; raise links or ratio")
        return self


class ChangedItems(Model):
    """A what-if: the curve with other items, such as stronger fibres."""

    strength_factor: Positive = 1.0
    """The factor on the items' median strength."""
    scatter_factor: Positive = 1.0
    """The factor on the standard deviation of ln(item strength)."""


class Settings(StudySettings):
    """S-N curves, and life and strength under programme loading."""

    RENAMED = {"governing_model": "governing"}  # noqa: RUF012

    data: str
    """A dataset of type `fatigue`, or `fatigue_summaries` for the local-zone model alone."""
    stress_ratio: Number | None = None
    """Use only the tests at this stress ratio; needed where the datasets hold several."""
    static_strengths: str | None = None
    """A `strengths` dataset of new specimens, fitted together with the lives."""
    item_strengths: str | None = None
    """A `strengths` dataset of single items (fibres or strands), fitted together with the lives."""
    two_block_tests: str | None = None
    """A `two_block` dataset, which is set against the predictions and is not fitted."""
    residual_strength_tests: str | None = None
    """A `residual_strengths` dataset, which is set against the predictions and is not fitted."""

    models: tuple[ModelName, ...] | None = Field(default=None, min_length=1)
    """The models to fit and compare; by default all, and `plastic` only if `material` is given."""
    governing: ModelName | None = None
    """The model that gives the answers; by default the most cautious that the data allow."""
    material: Material | None = None
    """The constants that `plastic` needs."""
    fixed: dict[ModelName, dict[str, Number]] = Field(default_factory=dict)
    """Parameters that are not estimated, as in `{osmm: {items: 15, critical_items: 3}}`."""
    free: tuple[Literal["cycles_per_step", "failed_item_stress"], ...] | None = None
    """Which of these to estimate, not hold at 1 and 0; by default the first, given strengths."""
    likelihood: Literal["exact", "lognormal"] = "exact"
    """The Markov models' likelihood: exact, or its lognormal approximation."""
    max_states: Annotated[Count, Field(le=MOST_STATES)] | None = None
    """The largest chain that the search for counts tries; by default 100, and 36 for `plastic`."""
    static_failure: Literal["cascade", "one_step"] = "cascade"
    """Whether a static load acts until damage stops, or for one step of the chain."""
    life_distribution: Law = "lognormal"
    """The scatter of life in `basquin` and `rfl`."""
    limit_distribution: Law = "lognormal"
    """The scatter of the fatigue limit in `rfl`."""

    failure_probability: Annotated[Probability, Field(ge=1e-15, le=0.999)] = 0.05
    """The chance of at least one failure in the whole fleet, for which the lives are given."""
    fleet_size: Annotated[Count, Field(le=10**9)] = 1
    """The number of parts."""
    confidence: Annotated[Probability, Field(gt=0.5, le=0.9999)] = 0.95
    """The one-sided confidence of the lower bounds."""
    stresses: tuple[Positive, ...] = Field(default=(), max_length=12)
    """Stresses at which to give the life, besides the tested ones; the first is the answer."""
    fatigue_limit_at: tuple[Annotated[Positive, Field(le=1e20)], ...] | None = Field(
        default=None, max_length=6
    )
    """Lives at which to give the fatigue limit; by default a power of ten within the tests."""
    programmes: dict[str, Programme] = Field(default_factory=dict)
    """Sequences of blocks, by name, under which to predict life and residual strength."""
    length: Length | None = None
    """Gives the lives for a part of another length than the specimens."""
    weak_site_rate: Positive | None = None
    """A what-if: new weak sites arise at this rate a cycle, times F(stress) of the items."""
    changed_items: ChangedItems | None = None
    """A what-if: the curve for a changed item strength."""
    check_bounds: bool = False
    """Also check the answer's confidence, by fitting simulated tests anew once in 100 trials."""

    @model_validator(mode="after")
    def _check_models(self) -> Self:
        names = self.model_names()
        if "plastic" in names and self.material is None:
            raise ValueError("the model plastic needs its constants; give 'material'")
        for name in (*self.fixed, self.governing):
            if name and name not in names:
                raise ValueError(f"'{name}' is not among the models; add it to 'models'")
        for name, values in self.fixed.items():
            check_fixed(name, values)
        for key in ("weak_site_rate", "changed_items"):
            if getattr(self, key) and not set(CHAINS) & set(names):
                raise ValueError(
                    f"{key} needs a Markov model; add osmm, bmm or plastic to 'models'"
                )
        return self

    def model_names(self) -> list[str]:
        default = [name for name in PARAMETERS if name != "plastic" or self.material]
        return list(dict.fromkeys(self.models or default))

    def datasets(self) -> list[DatasetUse]:
        types = {
            "data": ("fatigue", "fatigue_summaries"),
            "static_strengths": ("strengths",),
            "item_strengths": ("strengths",),
            "two_block_tests": ("two_block",),
            "residual_strength_tests": ("residual_strengths",),
        }
        named = {key: name for key in types if (name := getattr(self, key)) is not None}
        return [DatasetUse(key, name, types[key]) for key, name in named.items()]

    def claims_risk(self) -> bool:
        return True
