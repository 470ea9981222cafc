"""The coverage of the binomial chain's bound, from more trials than full fits can afford.

Run as `python -m benchmarks.fatigue_chain_coverage`. The tests are those of `fatigue_coverage`.
At each count of items the shape of ln(life) is tabulated once, and its location is a line in
ln(stress) added to the true curve, so that all trials are fitted at once. This tests the
cut-off of the likelihood, and not the search for the bound.
"""

from dataclasses import dataclass

import numpy as np

from airlife.fatigue.model.curve import Curve
from airlife.fatigue.simulation import draw_lives
from airlife.stats.arrays import Flags, Floats
from airlife.stats.profile import quantile_cut_off
from benchmarks.fatigue_coverage import STRESS, TRUTHS

FAMILY, VALUES, _ = TRUTHS[-1]
TRUTH = FAMILY.given | VALUES
TRIALS = 4000
LEVELS, LEVEL, SIZES = np.unique(STRESS, return_inverse=True, return_counts=True)
# Of ln(life / 5% life).
GRID, SPACING = np.linspace(-4, 5, 181, retstep=True)


@dataclass(frozen=True)
class Shape:
    """The log density on the grid and its two derivatives, as (3, level, point)."""

    table: Floats

    @classmethod
    def of(cls, curve: Curve) -> "Shape":
        lives = np.outer(curve.quantile(LEVELS, 0.05), np.exp(GRID))
        failed = np.zeros(lives.size, dtype=bool)
        log_l = curve.log_terms(LEVELS.repeat(len(GRID)), lives.ravel(), failed)
        log_l = log_l.reshape(lives.shape)
        slope = np.gradient(log_l, GRID, axis=1)
        # The flat far tail would send Newton's method astray.
        return cls(np.array([log_l, slope, np.minimum(np.gradient(slope, GRID, axis=1), -0.3)]))

    def at(self, excess: Floats) -> tuple[Floats, Floats, Floats]:
        point = np.clip(np.rint((excess - GRID[0]) / SPACING).astype(int), 0, len(GRID) - 1)
        (log_l, slope, bend), step = self.table[:, LEVEL, point], excess - GRID[point]
        return log_l + slope * step + bend * step**2 / 2, slope + bend * step, bend

    def regress(self, excess: Floats, design: Floats) -> tuple[Floats, Floats]:
        """Each trial's largest log-likelihood and first coefficient, by Newton's method."""
        mean = np.average(GRID, weights=np.exp(self.table[0, 0]))
        line = np.linalg.lstsq(design, (excess - mean).T)[0].T
        for _ in range(5):
            _, slope, bend = self.at(excess - line @ design.T)
            curvature = (bend[:, None] * design.T) @ design
            line += np.linalg.solve(curvature, (slope @ design)[..., None])[..., 0]
        return self.at(excess - line @ design.T)[0].sum(axis=1), line[:, 0]


def covered(lives: Floats) -> Flags:
    """Whether a 5% life at or below the true one, at the lowest stress, is within the cut-off."""
    excess = np.log(lives / FAMILY.curve(TRUTH).quantile(LEVELS, 0.05)[LEVEL])
    design = np.column_stack([np.ones(len(STRESS)), np.log(STRESS / LEVELS[0])])
    free, held = [], []
    for items in range(2, FAMILY.most_states + 1):
        shape = Shape.of(FAMILY.curve(TRUTH | {"items": items}))
        log_l, offset = shape.regress(excess, design)
        free.append(log_l)
        held.append(np.where(offset < 0, log_l, shape.regress(excess, design[:, 1:])[0]))
    allowed = quantile_cut_off(len(STRESS), len(FAMILY.estimated), 0.05, 0.95)
    return np.asarray(np.max(held, axis=0) > np.max(free, axis=0) - allowed)


def main() -> None:
    rng = np.random.default_rng(1)
    lives = [
        [draw_lives(FAMILY, TRUTH, level, n, rng) for level, n in zip(LEVELS, SIZES, strict=True)]
        for _ in range(TRIALS)
    ]
    hits = covered(np.reshape(lives, (TRIALS, -1)))
    print(f"{hits.mean():.3f} ± {hits.std() / np.sqrt(TRIALS):.3f}, {TRIALS} trials")
    print("Misses among the first 240:", *np.flatnonzero(~hits[:240]))


if __name__ == "__main__":
    main()
