"""A study's datasets and settings, as the mathematics takes them: in one unit and measure."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.quantity import Quantities
from airlife.core.study import Study
from airlife.core.units import conversion_factor, standard_unit
from airlife.errors import InputError, NoEstimateError
from airlife.fatigue.inputs.models import family_of as family_of
from airlife.fatigue.inputs.models import rules_of
from airlife.fatigue.model.family import Family
from airlife.fatigue.model.local_zone import Summaries
from airlife.fatigue.model.overload import StaticStrength
from airlife.fatigue.model.parameters import WEIBULL_RIVALS
from airlife.fatigue.model.size_effect import WeakLinks
from airlife.fatigue.model.specimens import Specimens, Strengths, level_count
from airlife.fatigue.model.strengths import strength_fit
from airlife.fatigue.quantities import QUANTITIES
from airlife.fatigue.settings import Settings
from airlife.mechanics.cycles import SAME_LEAN, Cycles, lean, ratio_groups
from airlife.mechanics.mean_stress import MeanStressRule
from airlife.stats.arrays import Flags, Floats, Integers

_RATIO_COLUMNS = ("stress_ratio", "first_stress_ratio", "second_stress_ratio")
# A stress is held constant if it varies by less than this share of the largest peak.
_CONSTANT = 0.01
# Below this chance for one specimen, a lognormal bound can be much too high for Weibull lives.
_FAR_TAIL = 0.04999
# The failures that give a stress ratio a curve of its own, at two levels or more.
_LEAST_FAILURES = 5


@dataclass(frozen=True)
class Inputs:
    study: Study[Settings]

    @property
    def settings(self) -> Settings:
        return self.study.settings

    @property
    def data(self) -> Dataset:
        """The fatigue tests. A study with a stated curve may have none."""
        return self.study.datasets[self.settings.data or ""]

    @property
    def summarised(self) -> bool:
        return bool(self.settings.data) and self.data.type == "fatigue_summaries"

    @property
    def stress_unit(self) -> str:
        curve_unit = self.settings.units.stress
        return standard_unit(curve_unit) if curve_unit else self.data.unit("stress")

    @property
    def life_unit(self) -> str:
        if self.settings.curve:
            return standard_unit(self.settings.units.time or "cycles")
        return "cycles" if self.summarised else self.data.unit("life")

    @property
    def probability(self) -> float:
        """The chance of failure of one specimen that gives the fleet's `failure_probability`."""
        settings = self.settings
        part = float(-np.expm1(np.log1p(-settings.failure_probability) / settings.fleet_size))
        if settings.size_effect:
            return WeakLinks(**settings.size_effect.model_dump()).specimen_probability(part)
        return part

    @property
    def tries_weibull(self) -> bool:
        """Whether fits with Weibull scatter are set beside the lognormal ones."""
        settings = self.settings
        is_open = not (settings.life_distribution or settings.governing or self.summarised)
        return is_open and self.probability < _FAR_TAIL

    @property
    def stated_measure(self) -> str:
        """What the curve or the data say their stress is; empty if they do not."""
        return self.settings.curve.measure if self.settings.curve else self.data.measure("stress")

    @property
    def measure(self) -> str:
        """What the study's stresses are. Unless that is stated, they are the greater peak."""
        return self.stated_measure or "peak"

    @cached_property
    def held_stress(self) -> tuple[str, float] | None:
        """The mean, minimum or maximum that all tests share, where their ratios differ by that."""
        settings = self.settings
        if settings.mean_stress or settings.curve or settings.stress_ratio is not None:
            return None
        if "stress_ratio" not in (data := self.data):
            return None
        if not (data.measure("stress") and ratio_groups(data["stress_ratio"]).any()):
            return None
        cycles = Cycles.of(data["stress"], data["stress_ratio"], self.measure)
        shared = {"mean": cycles.mean, "minimum": cycles.minimum}
        if self.measure in ("amplitude", "range"):
            shared["maximum"] = cycles.maximum
        for name, stress in shared.items():
            if np.ptp(stress) < _CONSTANT * cycles.peak.max():
                return name, float(f"{np.median(stress):.3g}")
        return None

    @property
    def unit_cycle(self) -> Cycles:
        """The cycle whose stress is 1, at the study's ratio and in the data's measure."""
        if (ratio := self.stress_ratio) is None:
            raise InputError(
                f"mean_stress needs the tests' stress ratio, which dataset '{self.data.name}' "
                "does not state; add a column stress_ratio, or give the key stress_ratio"
            )
        return Cycles.of(1.0, ratio, self.measure)

    @property
    def peak_factor(self) -> float | None:
        """A cycle's greater peak over its stress, if that is known."""
        if self.stress_ratio is None:
            return 1.0 if self.measure in ("maximum", "peak") else None
        return float(self.unit_cycle.peak[0])

    @property
    def peak_cycle(self) -> Cycles:
        """The cycle whose stress is 1, as it meets the static strengths.

        Without `mean_stress` there is one set of those, which meets the greater peak.
        """
        if self.settings.mean_stress or self.settings.curve:
            return self.unit_cycle
        return Cycles.of(self.peak_factor or (0.5 if self.measure == "range" else 1), 0.0, "peak")

    def ratios(self) -> Floats:
        """The stress ratio of each test of a study with `mean_stress` or a stated curve."""
        if "stress_ratio" in self.data:
            return self.data["stress_ratio"]
        ratio = self.settings.curve.stress_ratio if self.settings.curve else self.stress_ratio
        return np.full(len(self.data), ratio, dtype=float)

    @cached_property
    def own_cycle(self) -> Cycles:
        """The cycle whose stress is 1 at the ratio of the one curve that a rule carries to others.

        That is the stated curve's ratio; or the study's, if its tests give a curve; or else the
        most tested one.
        """
        if curve := self.settings.curve:
            return Cycles.of(1.0, curve.stress_ratio, self.measure)
        failed = self._near(self.unit_cycle) & ~self.data["runout"]
        has_curve = failed.sum() >= _LEAST_FAILURES and level_count(self.data["stress"][failed]) > 1
        if has_curve or "stress_ratio" not in self.data:
            return self.unit_cycle
        return Cycles.of(1.0, self._most_tested_ratio(), self.measure)

    def _near(self, cycle: Cycles) -> Flags:
        return np.abs(lean(self.ratios()) - cycle.lean) <= SAME_LEAN

    def _most_tested_ratio(self) -> float:
        group = ratio_groups(ratios := self.data["stress_ratio"])
        commonest = np.sort(ratios[group == group.max() - np.bincount(group)[::-1].argmax()])
        return float(commonest[len(commonest) // 2])

    @cached_property
    def stress_ratio(self) -> float | None:
        """The one that is asked for; or the most tested; or the first that any dataset states."""
        if self.settings.stress_ratio is not None:
            return self.settings.stress_ratio
        if self.settings.curve:
            return self.settings.curve.stress_ratio
        if self.held_stress:
            return None
        if self.settings.mean_stress and "stress_ratio" in self.data:
            return self._most_tested_ratio()
        datasets = (self.study.datasets[use.name] for use in self.settings.datasets())
        columns = (data[name] for data in datasets for name in _RATIO_COLUMNS if name in data)
        return next((float(r) for ratios in columns for r in ratios if not np.isnan(r)), None)

    @property
    def needs_tension(self) -> bool:
        """Whether a cycle with no tension has no equivalent stress, and so does no damage."""
        return self.settings.mean_stress in ("equivalent_stress", "smith_watson_topper")

    def programme_unit(self, title: str) -> str:
        """The unit of the life under a programme."""
        return self.settings.programmes[title].life_unit or self.life_unit

    @property
    def quantities(self) -> Quantities:
        return QUANTITIES.in_units(time=self.life_unit, stress=self.stress_unit)

    def quantities_under(self, title: str) -> Quantities:
        """The quantities, with lives in the unit of this programme."""
        return self.quantities.in_units(time=self.programme_unit(title))

    def rows(self) -> Integers:
        """The rows of the data that make the curve, or that are at a stated curve's ratio."""
        if not self.settings.data:
            return np.arange(0)
        if self.settings.has_one_curve:
            return np.flatnonzero(self._near(self.own_cycle))
        if self.settings.mean_stress:
            return np.arange(len(self.data))
        return np.flatnonzero(self.at_ratio(self.data))

    def specimens(self) -> Specimens:
        """The tests in those rows, with the static tests."""
        settings = self.settings
        if self.needs_tension:
            self._require_tension()
        tests = self._tests().only(self.rows())
        if not settings.curve and settings.mean_stress and tests.runout.all():
            raise NoEstimateError(
                f"dataset '{self.data.name}': no specimen failed, so there is no curve"
            )
        return replace(
            tests,
            static=self.strengths(settings.static_strengths),
            items=self.strengths(settings.item_strengths),
            cycles=tests.cycles if settings.mean_stress else None,
        )

    def other_specimens(self) -> Specimens:
        """The tests at other stress ratios than that of a study's one curve."""
        tests = self._tests()
        return tests.only(np.setdiff1d(np.arange(len(tests.life)), self.rows()))

    def _tests(self) -> Specimens:
        settings = self.settings
        if not settings.data:
            return Specimens(np.empty(0), np.empty(0), np.empty(0, dtype=bool))
        data = self.data
        if not (settings.mean_stress or settings.curve):
            return Specimens(data["stress"], data["life"], data["runout"])
        unit = self.own_cycle if settings.curve else self.unit_cycle
        for index in np.flatnonzero(np.abs(lean(self.ratios())) == 1):
            raise InputError(f"{data.place(int(index))}: a stress ratio of 1 is a steady load")
        stress, life = (
            data[column] * conversion_factor(data.unit(column), wanted, f"dataset '{data.name}'")
            for column, wanted in (("stress", self.stress_unit), ("life", self.life_unit))
        )
        cycles = Cycles.of(stress, self.ratios(), data.measure("stress") or self.measure)
        stress = cycles.peak / unit.peak if settings.curve else stress
        return Specimens(stress, life, data["runout"], cycles=cycles)

    def _require_tension(self) -> None:
        cause = "has no tension, and so no equivalent stress; use 'mean_stress: diagram'"
        if self.unit_cycle.maximum[0] <= 0:
            raise InputError(f"a cycle at the stress ratio {self.stress_ratio:g} {cause}")
        if self.settings.curve and self.own_cycle.maximum[0] <= 0:
            raise InputError("the stated curve has no tension; correct it by goodman or gerber")
        rows = self.rows()
        for index in rows[lean(self.ratios()[rows]) <= -0.5] if len(rows) else ():
            raise InputError(
                f"{self.data.place(int(index))}: a cycle at the stress ratio "
                f"{self.ratios()[index]:g} {cause}, or select the other ratios"
            )

    def static_strength(self) -> StaticStrength:
        """What is known of the strength of new parts."""
        settings = self.settings
        return StaticStrength(
            self.strengths(settings.static_strengths),
            self.strengths(settings.compressive_strengths),
            settings.tensile_strength,
            settings.confidence,
        )

    @cached_property
    def rules(self) -> dict[str, MeanStressRule]:
        """The rules for mean stress that can be applied. Static tests give their median."""
        static, strength = self.strengths(self.settings.static_strengths), None
        if len(static.strength):
            strength = float(np.exp(strength_fit(static).location))
        return rules_of(self.settings, strength or self.settings.tensile_strength)

    def model_names(self) -> list[str]:
        """The models to fit, with their Weibull rivals where the answer lies far in the tail."""
        if self.summarised and not self.settings.models:
            return ["local_zone"]
        names, fixed = self.settings.model_names(), self.settings.fixed
        # Of a model's parameters, only the slope means the same under the other law.
        tied = {str(name) for name, values in fixed.items() if values.keys() - {"slope"}}
        rivals = [rival for name, rival in WEIBULL_RIVALS.items() if name in set(names) - tied]
        return names + rivals if self.tries_weibull else names

    def summaries(self) -> Summaries:
        if self.settings.mean_stress or self.settings.test_factors:
            raise InputError(
                "mean_stress and test_factors need the single lives, as a dataset of type fatigue"
            )
        if self.settings.static_strengths or self.settings.item_strengths:
            raise InputError(
                "strengths inform the Markov models only, which summaries cannot fit; remove "
                "them, or give the single lives as a dataset of type fatigue"
            )
        return Summaries(*(self.data[c] for c in ("stress", "mean_log10_life", "sd_log10_life")))

    def family(self, name: str) -> Family:
        """One model, with the study's options."""
        settings = self.settings
        anchored = bool(settings.static_strengths or settings.item_strengths)
        family = family_of(settings, name, self.stress_unit, anchored)
        if family.material and self.data["stress"].max() > family.material.modulus / 2:
            raise InputError(
                "material: the tested stresses would strain it by over 50%; give the moduli in "
                "the unit of the data's stress, or state theirs as material.unit"
            )
        if not settings.mean_stress:
            return family
        if settings.has_one_curve:
            rule = self.rules[settings.mean_stress]
            family = replace(family, correction=rule, own_cycle=self.own_cycle)
        return replace(family, unit_cycle=self.unit_cycle)

    def strengths(self, name: str | None) -> Strengths:
        if name is None:
            return Strengths()
        data = self.study.datasets[name]
        if "length" in data and len(np.unique(data["length"])) > 1:
            raise InputError(f"dataset '{name}' has several gauge lengths; select one")
        strength = self.converted(data, "strength", self.stress_unit)
        return Strengths(strength, data["runout"], self.tries_weibull)

    def converted(self, data: Dataset, column: str, unit: str) -> Floats:
        """In this unit and, for the stress of a cycle, in the measure of the lives' stress."""
        place = f"dataset '{data.name}', {column}"
        factor = conversion_factor(data.unit(column), unit, place)
        own, wanted = data.measure(column), self.stated_measure
        if column.endswith("stress") and own and wanted and own != wanted:
            if self.stress_ratio is not None:
                factor *= Cycles.of(1.0, self.stress_ratio, own).peak[0] / self.unit_cycle.peak[0]
            elif {own, wanted} != {"maximum", "peak"}:
                raise InputError(
                    f"{place} is the {own} and the lives' stress the {wanted}; give stress_ratio"
                )
        return data[column] * factor

    def at_ratio(self, data: Dataset) -> Flags:
        """The rows at the study's stress ratio. A blank ratio is taken to be that one."""
        ratios = np.array([data[column] for column in _RATIO_COLUMNS if column in data])
        found = np.unique(ratios[~np.isnan(ratios)])
        if (wanted := self.stress_ratio) is None or not len(found):
            return np.ones(len(data), dtype=bool)
        chosen = ((np.abs(lean(ratios) - lean(wanted)) <= SAME_LEAN) | np.isnan(ratios)).all(axis=0)
        listed = ", ".join(f"{ratio:g}" for ratio in found[:10])
        if self.settings.stress_ratio is None and not chosen.all():
            raise InputError(
                f"dataset '{data.name}' has tests at the stress ratios {listed}, and a study "
                "takes one ratio for all its data; select it with the study's key stress_ratio, "
                "or use the lives at all of them with mean_stress"
            )
        if not chosen.any():
            raise InputError(
                f"dataset '{data.name}' has no test wholly at the stress ratio {wanted:g}; "
                f"its ratios are {listed}"
            )
        return chosen
