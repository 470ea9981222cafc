"""Tests at several stress ratios: a line for each, their diagram, and each ratio held out."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from airlife.errors import NoEstimateError
from airlife.fatigue.model.allowance import Miss, reach
from airlife.fatigue.model.curve import Curve
from airlife.fatigue.model.diagram import Diagram, DiagramCurve, Ray
from airlife.fatigue.model.family import Family, Values
from airlife.fatigue.model.fitting import Fit, fit
from airlife.fatigue.model.specimens import Specimens, Strengths
from airlife.fatigue.model.starts import first_exponent
from airlife.fatigue.model.strengths import strength_fit
from airlife.fatigue.model.surface import Point
from airlife.mechanics.cycles import Cycles, ratio_groups
from airlife.stats.arrays import Floats, Integers
from airlife.stats.selection import aic

# Where a held-out line is compared with its prediction: quantiles of its failures' stresses.
_THIRDS = (1 / 6, 1 / 2, 5 / 6)


@dataclass(frozen=True)
class RatioTests:
    """The `rows` of the tests at one ratio, and their Basquin line against the peak stress.

    Where they give no line, `reason` says why. A bound must also hold on any `rival` line.
    """

    ratio: float
    rows: Integers
    tests: Specimens
    line: Fit | None
    reason: str = ""
    rival: Fit | None = None

    @property
    def unit_cycle(self) -> Cycles:
        """The cycle at this ratio whose greater peak is 1."""
        return Cycles.of(1.0, self.ratio, "peak")

    def strength_error(self, curve: Curve) -> float:
        """The root mean square of ln(median strength by the `curve` / that by the own line)."""
        assert self.line is not None
        peaks = np.quantile(self.tests.failures().stress, _THIRDS)
        lives = self.line.curve.quantile(peaks, 0.5)
        if not isinstance(curve, DiagramCurve):
            peaks = curve.equivalent_stress(Cycles.of(peaks, self.ratio, "peak"))
        found = [curve.fatigue_limit(n, 0.5, peak) for n, peak in zip(lives, peaks, strict=True)]
        return float(np.sqrt(np.mean(np.log(np.clip(found / peaks, 1e-3, 1e3)) ** 2)))


@dataclass(frozen=True)
class Ratios:
    """The tests by ratio from compression to tension, and the static strengths at the two ends."""

    groups: tuple[RatioTests, ...]
    compressive: Strengths
    tensile: Strengths

    @classmethod
    def of(cls, tests: Specimens, ratios: Floats, compressive: Strengths, law: str) -> "Ratios":
        """The tests sorted by stress ratio, with a Basquin line for each that gives one."""
        assert tests.cycles is not None
        group, groups = ratio_groups(ratios), []
        for index in range(group.max() + 1):
            rows = np.flatnonzero(group == index)
            ratio = float(np.sort(ratios[rows])[len(rows) // 2])
            own = Specimens(tests.cycles.peak[rows], tests.life[rows], tests.runout[rows])
            try:
                line = fit(Family("basquin", life_law=law), own)
                groups.append(RatioTests(ratio, rows, own, line))
            except NoEstimateError as error:
                groups.append(RatioTests(ratio, rows, own, None, str(error)))
        return cls(tuple(groups), compressive, tests.static)

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of all the lines."""
        return sum(group.line.best.log_likelihood for group in self.groups if group.line)

    @property
    def sources(self) -> list[Strengths | RatioTests]:
        """What each ray of the diagram rests on."""
        ends = [[end] if len(end.strength) else [] for end in (self.compressive, self.tensile)]
        return [*ends[0], *(group for group in self.groups if group.line), *ends[1]]

    def without(self, group: RatioTests) -> "Ratios":
        """The same tests with one ratio left out."""
        return replace(self, groups=tuple(other for other in self.groups if other is not group))

    def anchors(self, method: str) -> Floats:
        """The leans at which the tests fix the strength, for this `mean_stress`."""
        if method == "diagram":
            return np.array([ray.lean for ray in self.diagram().rays])
        pulled = [group for group in self.groups if group.unit_cycle.maximum[0] > 0]
        lined = [group for group in pulled if group.line]
        return np.array([g.unit_cycle.lean[0] for g in (lined if len(lined) > 1 else pulled)])

    def diagram(self) -> Diagram:
        """The constant-life diagram through the lines and the static strengths."""
        if not any(group.line for group in self.groups):
            raise NoEstimateError(
                f"no stress ratio has an S-N line of its own: {self.groups[0].reason}"
            )
        rays = []
        for source in self.sources:
            if isinstance(source, Strengths):
                static, side = strength_fit(source), -1.0 if source is self.compressive else 1.0
                rays.append(Ray(side, "lognormal", static.location, 0.0, static.scale))
            elif source.line:
                rays.append(ray_of(source, source.line.family.life_law, source.line.best.values))
        return Diagram(tuple(rays))

    def diagram_fit(self, unit_cycle: Cycles) -> Fit:
        """The diagram as a fit, whose S-N curve lies along the ray of `unit_cycle`."""
        diagram = self.diagram()
        for group in (g for g in self.groups if not diagram.covers(g.unit_cycle).all()):
            raise NoEstimateError(
                f"the tests at the stress ratio {group.ratio:g} lie beyond the diagram and give no "
                f"line of their own ({group.reason}); select the other ratios, or close the "
                "diagram with static_strengths and compressive_strengths"
            )
        family = Family("diagram", unit_cycle=unit_cycle, diagram=diagram)
        return Fit(family, Point({}, self.log_likelihood))


def ray_of(group: RatioTests, law: str, line: Values) -> Ray:
    """The diagram's ray for the Basquin line with these values, at the group's ratio."""
    fall = -1 / line["slope"]
    lean = float(group.unit_cycle.lean[0])
    return Ray(lean, law, line["intercept"] * fall, fall, line["scale"] * fall)


def walker_start(tests: Specimens, unit_cycle: Cycles, exponent: float | None) -> Specimens:
    """The tests with their equivalent stresses, by the given exponent or a first estimate."""
    failures = tests.failures()
    assert tests.cycles is not None and failures.cycles is not None
    if exponent is None:
        exponent = first_exponent(failures.cycles, failures.life)
    stress = tests.cycles.walker_stress(exponent) / unit_cycle.walker_stress(exponent)
    return replace(tests, stress=stress)


@dataclass(frozen=True)
class RatioComparison:
    """Each failure's log₁₀(median predicted without its ratio / life), by both methods.

    That is NaN for a runout, and where a method gives no prediction. `aic_excess` is the AIC of
    one line in equivalent stress, less that of a line for each ratio. `misses` are of the ratios
    that have a line.
    """

    errors: dict[str, Floats]
    aic_excess: float | None
    misses: dict[str, tuple[Miss, ...]]

    def error(self, method: str, rows: Integers | None = None) -> float | None:
        """The root mean square, over `rows` or else over the tests that both methods predict."""
        if rows is None:
            known = [~np.isnan(e) for e in self.errors.values() if not np.isnan(e).all()]
            rows = np.flatnonzero(np.all(known, axis=0))
        errors = self.errors[method][rows]
        errors = errors[~np.isnan(errors)]
        return float(np.sqrt(np.mean(errors**2))) if len(errors) else None


def compare_methods(ratios: Ratios, tests: Specimens, family: Family) -> RatioComparison:
    """The errors of both treatments of mean stress, with each ratio left out in turn.

    `family` is the Basquin line in equivalent stress.
    """
    assert tests.cycles is not None
    # The study's own ratio may have no tension, and so no equivalent stress.
    unit_cycle, tension = Cycles.of(1.0, 0.0, "peak"), tests.cycles.maximum > 0
    family = replace(family, unit_cycle=unit_cycle)
    exponent = family.fixed.get("mean_stress_exponent")

    def one_line(rows: Integers) -> Fit:
        chosen = tests.only(np.isin(np.arange(len(tension)), rows) & tension)
        return fit(family, walker_start(chosen, unit_cycle, exponent))

    errors = {name: np.full(len(tension), np.nan) for name in ("equivalent_stress", "diagram")}
    misses: dict[str, tuple[Miss, ...]] = dict.fromkeys(errors, ())
    for group, method in product(ratios.groups if len(ratios.groups) > 1 else (), errors):
        others, rows = ratios.without(group), group.rows[~group.tests.runout]
        with suppress(NoEstimateError), np.errstate(divide="ignore"):
            if method == "diagram":
                curve: Curve = DiagramCurve(others.diagram(), unit_cycle=group.unit_cycle)
            elif tension[group.rows].all():
                curve = one_line(np.concatenate([other.rows for other in others.groups])).curve
            else:
                continue
            errors[method][rows] = _log_errors(curve, tests.cycles.only(rows), tests.life[rows])
            if group.line:
                gap = float(reach(group.unit_cycle.lean, others.anchors(method))[0])
                misses[method] += (Miss(group.strength_error(curve), gap),)

    lines = [(g.rows, g.line) for g in ratios.groups if g.line and tension[g.rows].all()]
    excess = None
    if len(lines) > 1:
        with suppress(NoEstimateError):
            joint = one_line(np.concatenate([rows for rows, _ in lines]))
            apart = sum(aic(line.best.log_likelihood, 3) for _, line in lines)
            excess = aic(joint.best.log_likelihood, len(family.estimated)) - apart
    return RatioComparison(errors, excess, misses)


def _log_errors(curve: Curve, cycles: Cycles, life: Floats) -> Floats:
    if isinstance(curve, DiagramCurve):
        return np.log10(curve.lives(cycles, 0.5) / life)
    return np.log10(curve.quantile(curve.equivalent_stress(cycles), 0.5) / life)
