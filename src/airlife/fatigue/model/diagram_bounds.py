"""The lower confidence bounds of a constant-life diagram."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from airlife.fatigue.model.allowance import Allowance
from airlife.fatigue.model.bounds import Prediction, Region, Severity
from airlife.fatigue.model.diagram import LOG_LIFE_RANGE, DiagramCurve
from airlife.fatigue.model.family import Values
from airlife.fatigue.model.fitting import Fit
from airlife.fatigue.model.specimens import Strengths
from airlife.fatigue.model.strengths import strength_bound
from airlife.fatigue.model.stress_ratios import Ratios, RatioTests, ray_of
from airlife.fatigue.model.surface import Surface
from airlife.mechanics.cycles import Cycles
from airlife.stats.arrays import Floats

# Where a ray's bound is found: in standard deviations of its tests' ln(life), from their middle.
_NODES = np.sinh(np.linspace(-2.4, 2.4, 17))


@dataclass(frozen=True)
class DiagramBounds(DiagramCurve):
    """The diagram through the lower bounds of all its rays, at one `probability` only.

    At a tested ratio that is the line's own bound. Between two it takes both to err at once, and
    makes the `allowance`.
    """

    ratios: Ratios
    probability: float
    confidence: float
    allowance: Allowance = field(default_factory=Allowance)
    # Copies share these, so a ray's bound is found once for each probability and set of tests.
    _tables: dict[tuple[float, ...], tuple[Floats, Floats]] = field(default_factory=dict)
    _failed_searches: list[float] = field(default_factory=list)

    @property
    def unconverged(self) -> int:
        """The number of lines on which a search for the bound did not converge."""
        return len(self._failed_searches)

    def at(self, probability: float) -> "DiagramBounds":
        """The diagram of bounds at another probability."""
        is_near = abs(probability / self.probability - 1) < 1e-4
        return self if is_near else replace(self, probability=probability)

    def lower_bound(self, predict: Prediction, severity: Severity | None = None) -> float:
        """The prediction on this diagram of bounds."""
        return predict(self)

    def lower_bounds(self, predictions: Sequence[Prediction]) -> list[float]:
        """Each prediction on this diagram of bounds."""
        return [predict(self) for predict in predictions]

    def log_peak(self, ray: int, log_life: Floats, probability: Floats | float) -> Floats:
        """The bound on ln(peak stress) on one ray, at each life.

        It is concave in ln(life), so the chords between its nodes are below it.
        """
        own = self.diagram.rays[ray]
        if (key := (self.probability, own.lean, own.level, own.spread)) not in self._tables:
            self._tables[key] = self._table(ray)
        return np.interp(log_life, *self._tables[key])

    def _load(self, cycles: Cycles) -> Callable[[Floats, Floats | float], Floats]:
        if not self.allowance.rate:
            return super()._load(cycles)
        substitutes = self.allowance.substitutes(cycles)
        bound, estimate = (
            super()._load(substitutes.cycles),
            DiagramCurve(self.diagram)._load(cycles),
        )

        def load(log_life: Floats, probability: Floats | float) -> Floats:
            """A harsher cycle's bound may lift a cycle's own, but never above its estimate."""
            rows = bound(np.tile(log_life, len(substitutes.weights)), self.probability)
            harshness = np.log(substitutes.harshness(np.exp(rows)))
            return np.maximum(harshness, estimate(log_life, self.probability))

        return load

    def _table(self, ray: int) -> tuple[Floats, Floats]:
        source = self.ratios.sources[ray]
        if isinstance(source, Strengths):
            return np.zeros(1), np.log([strength_bound(source, self.probability, self.confidence)])
        assert source.line is not None
        at_tests = np.log(
            source.line.curve.quantile(source.tests.failures().stress, self.probability)
        )
        nodes = np.clip(at_tests.mean() + at_tests.std() * _NODES, *LOG_LIFE_RANGE)
        nodes = np.unique([*nodes, *LOG_LIFE_RANGE])
        lines = filter(None, (source.line, source.rival))
        return nodes, np.min([self._on_line(source, line, nodes) for line in lines], axis=0)

    def _on_line(self, source: RatioTests, line: Fit, nodes: Floats) -> Floats:
        floor = Region(line, source.tests, self.probability, self.confidence).floor
        surface = Surface(line.family, source.tests, line.best.values)

        def log_peak(log_life: Floats, values: Values) -> float:
            own = ray_of(source, line.family.life_law, values)
            return float(own.log_peak(log_life, self.probability))

        ends, converged = zip(
            *(surface.lowest(partial(log_peak, node), floor) for node in nodes), strict=True
        )
        if not all(converged[1:-1]):  # the outermost lives are of no practical interest
            self._failed_searches.append(source.ratio)
        return np.array([min(log_peak(node, end) for end in ends) for node in nodes])
