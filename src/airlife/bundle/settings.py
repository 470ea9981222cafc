"""The keys of a `bundle` study."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from airlife.bundle.model.limits import MOST_DEFECTS, SCALE_RANGE
from airlife.core.settings import (
    Count,
    DatasetUse,
    Fraction,
    Model,
    NonNegative,
    Number,
    Positive,
    StudySettings,
    StudyUse,
)
from airlife.core.vocabulary import Units, units_of
from airlife.errors import suggest

Fit = Literal["fit"]
LinkName = Literal["daniels", "markov_a", "markov_anc", "markov_b", "markov_c", "stress_strain"]

_CHAIN = {"chain": "a1", "defect_chance": "fit", "flaw_chance": "fit"}
# For each standard model: its keys, and the parameters that it also fits if there are tests.
STANDARD_MODELS: dict[str, tuple[dict[str, str], tuple[str, ...]]] = {
    "daniels": ({}, ()),
    "randomised_daniels": ({"defect_chance": "fit"}, ()),
    "markov_a": ({"link": "markov_a"}, ("defect_chance",)),
    "markov_anc": ({"link": "markov_anc"}, ("defect_chance",)),
    "markov_b": ({"link": "markov_b"}, ("defect_chance",)),
    "markov_c": ({"link": "markov_c"}, ("defect_chance", "concentration")),
    "stress_strain": ({"link": "stress_strain"}, ("defect_chance", "strain_scatter")),
    "minmax_d": (_CHAIN, ("link_length",)),
    "minmax_m": (_CHAIN | {"link": "markov_b"}, ("link_length",)),
}
_DEFAULT_MODELS = ("daniels", "randomised_daniels", "markov_b", "minmax_d", "minmax_m")


class FibreSettings(Model):
    """The strength of one fibre: `study`, `data`, `location` and `scale`, or the Weibull keys."""

    study: str | None = None
    """A `strength` study of single fibres, whose fit is taken together with its uncertainty."""
    data: str | None = None
    """The dataset of tests or records. These are single fibres, of type `strengths`."""
    distribution: Literal["weibull", "lognormal"] = "weibull"
    """The distribution of a fibre's strength."""
    location: Annotated[Number, Field(ge=-50, le=50)] | None = None
    """The location of ln(strength)."""
    scale: Annotated[Number, Field(ge=SCALE_RANGE[0], le=SCALE_RANGE[1])] | None = None
    """The scale of ln(strength)."""
    weibull_scale: Annotated[Number, Field(ge=1e-20, le=1e20)] | None = None
    """The strength by which 63.2% of the fibres have broken."""
    weibull_shape: Annotated[Number, Field(ge=1, le=100)] | None = None
    """The Weibull modulus."""
    unit: str | None = None
    """The unit of a given strength; by default that of the bundle tests."""
    length: Positive | None = None
    """The gauge length, where no data state it; or the only length of `data` to use."""
    modulus_scatter: Fraction = 0.0
    """The standard deviation of ln(modulus), for a `stress_strain` link."""
    correlation: Annotated[Number, Field(gt=-1, lt=1)] = 0.0
    """The correlation of ln(modulus) with the normal score of strength."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = (
            (self.study,),
            (self.data,),
            (self.location, self.scale),
            (self.weibull_scale, self.weibull_shape),
        )
        begun = [source for source in sources if any(key is not None for key in source)]
        if len(begun) != 1 or None in begun[0]:
            raise ValueError(
                "give 'study', or 'data', or 'location' and 'scale', or 'weibull_scale' and "
                "'weibull_shape'"
            )
        if self.weibull_scale and self.distribution != "weibull":
            raise ValueError("a lognormal fibre has no Weibull keys; give 'location' and 'scale'")
        if self.correlation and not self.modulus_scatter:
            raise ValueError("'correlation' applies only with a 'modulus_scatter'; give one")
        if (self.data or self.study) and self.unit:
            raise ValueError("'unit' is for a given strength; state it under the dataset's 'units'")
        return self

    def given(self) -> tuple[float, float]:
        """The location and the scale, where there is no `data` or `study`."""
        if self.weibull_scale and self.weibull_shape:
            return math.log(self.weibull_scale), 1 / self.weibull_shape
        assert self.location is not None and self.scale is not None
        return self.location, self.scale


class ModelSettings(Model):
    """One model of the bundle. Write `fit` for a parameter to be fitted to the bundle tests."""

    link: LinkName = "daniels"
    """How one link, a bundle of parallel fibres, breaks."""
    chain: Literal["a1", "a2", "a3", "b1", "b2", "b3"] | None = None
    """How links in series make a specimen; by default the specimen is one link."""
    cluster: Count | Fit | None = None
    """The fibres whose failure fails a link; by default all of `fibres`."""
    defect_chance: Annotated[Number, Field(ge=0, le=MOST_DEFECTS)] | Fit = 0.0
    """The chance that a fibre bears no load; in a chain, that a fibre of a flawed link does."""
    link_length: Positive | Fit | None = None
    """The length of a chain's links; by default the fibre's gauge length."""
    flaw_chance: Fraction | Fit | None = None
    """The chance that a link of a chain is flawed; by default 1."""
    concentration: Fraction | Fit | None = None
    """For `markov_c`, the share of the broken fibres' load that falls on the next; by default 1."""
    strain_scatter: Fraction | Fit | None = None
    """For `stress_strain`, the standard deviation of ln(a fibre's share of the strain)."""
    load_step: Annotated[Number, Field(ge=0.001, le=0.1)] | None = None
    """For a Markov link, the step of ln(stress); by default the limit of small steps."""
    length_exponent: Annotated[NonNegative, Field(le=1.5)] | Literal["fit", "study"] = 1.0
    """The power of length in a fibre's hazard; with `fibre.study`, by default that study's."""

    @model_validator(mode="after")
    def _keys_apply(self) -> Self:
        needs = {
            "link_length": (self.chain is not None, "a 'chain'"),
            "flaw_chance": (self.chain is not None, "a 'chain'"),
            "concentration": (self.link == "markov_c", "'link: markov_c'"),
            "strain_scatter": (self.link == "stress_strain", "'link: stress_strain'"),
            "load_step": (self.link.startswith("markov"), "a Markov 'link'"),
        }
        for key, (met, need) in needs.items():
            if getattr(self, key) is not None and not met:
                raise ValueError(f"'{key}' applies only with {need}; add that, or remove the key")
        return self

    def fitted(self) -> list[str]:
        return [key for key, value in self if value == "fit"]


class Settings(StudySettings):
    """The strength of a bundle of parallel fibres, from that of one fibre."""

    fibre: FibreSettings
    """The strength of one fibre, given or fitted."""
    fibres: Annotated[Count, Field(le=1_000_000)]
    """The number of fibres in the bundle."""
    data: str | None = None
    """The dataset of tests or records. These are bundles: `strengths` or `strength_summaries`."""
    length: Positive | None = None
    """The length to answer for; by default that of the longest bundles tested, or the fibre's."""
    units: Annotated[Units, units_of("length")] = Units()
    """The units of the study's own numbers. `length` is for where no dataset states one."""
    fit_lengths: Annotated[tuple[Positive, ...], Field(min_length=1)] | None = None
    """The gauge lengths to fit; by default all. The other lengths of `data` are predicted."""
    models: dict[str, ModelSettings] = Field(default_factory=dict, min_length=1, max_length=12)
    """The models to fit and compare. Give standard models by name, or keys under names; the
    default is five, or without `data` daniels alone."""
    governing: str | None = None
    """The model that gives the answer. It serves the lengths that were not tested, and by default
    is the most cautious that the tests allow."""
    distributions: tuple[Literal["normal", "lognormal", "weibull"], ...] = Field(
        default=("normal", "lognormal", "weibull"), min_length=1
    )
    """The distributions to fit and compare. At a tested length the lowest not rejected governs."""
    exact_up_to: Annotated[Count, Field(ge=20, le=150)] = 64
    """Links of more fibres than this are computed by their asymptotic law."""
    simulated_fibres: Annotated[Count, Field(ge=20_000, le=2_000_000)] = 100_000
    """The fibres drawn for each distribution of a `stress_strain` link."""

    @model_validator(mode="before")
    @classmethod
    def _expand_standard_models(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        tested = given.get("data") is not None
        models = given.get("models", _DEFAULT_MODELS if tested else ["daniels"])
        if isinstance(models, list | tuple):
            models = dict.fromkeys(map(str, models))
        if not isinstance(models, dict):
            raise ValueError("'models' should be a list of names, or keys under each name")
        expanded = {name: _with_standard(name, keys, tested) for name, keys in models.items()}
        fibre = given.get("fibre")
        if isinstance(fibre, dict) and fibre.get("study") is not None:
            linked = {"length_exponent": "study"}
            expanded = {n: linked | k if isinstance(k, dict) else k for n, k in expanded.items()}
        return given | {"models": expanded}

    @model_validator(mode="after")
    def _models_can_run(self) -> Self:
        if self.governing is not None and self.governing not in self.models:
            remedy = suggest(self.governing, self.models)
            raise ValueError(f"'governing' is '{self.governing}', which is no model; {remedy}")
        if self.fit_lengths and self.data is None:
            raise ValueError("'fit_lengths' are lengths of bundle tests; give 'data', or remove it")
        if self.data is not None and self.data == self.fibre.data:
            raise ValueError("'data' holds bundles and 'fibre.data' fibres; name two datasets")
        stretched = any(model.link == "stress_strain" for model in self.models.values())
        if self.fibre.modulus_scatter and not stretched:
            raise ValueError(
                "'modulus_scatter' applies only with 'link: stress_strain'; add such a model, "
                "or remove the key"
            )
        for name, model in self.models.items():
            if model.length_exponent == "study" and self.fibre.study is None:
                raise ValueError(
                    f"the model '{name}' takes its length_exponent from a study; give "
                    "'fibre.study', or a number"
                )
            of_fibres = ["length_exponent"] if self.fibre.data or self.fibre.study else []
            unfittable = [key for key in model.fitted() if key not in of_fibres]
            if unfittable and self.data is None:
                raise ValueError(
                    f"the model '{name}' fits {' and '.join(unfittable)}, which takes bundle "
                    "tests; give 'data', or a number for each"
                )
            if isinstance(model.cluster, int) and model.cluster > self.fibres:
                raise ValueError(f"the 'cluster' of '{name}' exceeds 'fibres'; lower it")
            if model.cluster == "fit" and self.fibres == 1:
                raise ValueError(
                    f"one fibre leaves no 'cluster' of '{name}' to fit; remove the key"
                )
        return self

    @property
    def default_trials(self) -> int:
        return 10_000

    def datasets(self) -> list[DatasetUse]:
        uses = (
            ("data", self.data, ("strengths", "strength_summaries")),
            ("fibre.data", self.fibre.data, ("strengths",)),
        )
        return [DatasetUse(key, name, types) for key, name, types in uses if name is not None]

    def links(self) -> list[StudyUse]:
        name = self.fibre.study
        return [] if name is None else [StudyUse("fibre.study", name, "strength")]

    def claims_risk(self) -> bool:
        return True


def _with_standard(name: Any, keys: Any, tested: bool) -> Any:
    """A model that bears a standard name starts from that model's keys."""
    if not str(name).strip():
        raise ValueError("a model has an empty name; name it")
    if name not in STANDARD_MODELS:
        if not keys:
            raise ValueError(f"unknown model '{name}'; {suggest(str(name), STANDARD_MODELS)}")
        return keys
    fixed, fitted = STANDARD_MODELS[name]
    standard = fixed | dict.fromkeys(fitted if tested else (), "fit")
    return standard | (keys or {}) if isinstance(keys, dict | None) else keys
