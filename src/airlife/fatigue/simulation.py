"""Specimens drawn one event at a time. Nothing here is shared with the solver, on purpose."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from airlife.fatigue.model.diagram import Diagram
from airlife.fatigue.model.family import Family
from airlife.fatigue.model.programme import Loading
from airlife.mechanics.cycles import SAME_LEAN, Cycles
from airlife.mechanics.spectrum import Spectrum
from airlife.stats.arrays import Flags, Floats, Integers

# The hazard of a step that is certain to bring damage, and the steps of an endless block.
_CERTAIN = 60.0
_ENDLESS = 1e200
# The scores at which a life by Palmgren-Miner is tabulated.
_SCORES = np.linspace(-6, 6, 49)
# A chain meets a spectrum as blocks: so many stresses, so many times in a life.
_BLOCKS, _PASSES = 150, 2000


def draw_lives(
    family: Family, values: Mapping[str, float], stress: float, count: int, rng: np.random.Generator
) -> Floats:
    """Lives at one stress."""
    if family.diagram and (unit := family.unit_cycle):
        cycle = Cycles(stress * unit.amplitude, stress * unit.mean)
        return _draw_by_diagram(family.diagram, Spectrum(cycle, np.ones(1)), count, rng)
    if family.is_chain:
        loading = Loading(np.array([stress]), np.zeros(1), repeat=False)
        return draw_programme(family, values, loading, count, rng)[0]

    def scores(law: str) -> Floats:
        return rng.normal(size=count) if law == "lognormal" else -rng.gumbel(size=count)

    with np.errstate(over="ignore", divide="ignore"):
        if family.name == "local_zone":
            power = max(np.log10(stress * family.stress_factor), 1e-6) ** values["m"]
            scale = values["c"] / power
            return 10 ** rng.gumbel(
                scale * (values["gamma"] * power + values["theta"]), scale, count
            )
        excess = np.full(count, stress)
        if family.name == "rfl":
            excess -= np.exp(
                values["limit_location"] + values["limit_scale"] * scores(family.limit_law)
            )
        centre = values["intercept"] + values["slope"] * np.log(np.maximum(excess, 0))
        return np.exp(centre + values["scale"] * scores(family.life_law))


def draw_spectrum(
    family: Family,
    values: Mapping[str, float],
    spectrum: Spectrum,
    typical_life: float,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """Lives under a spectrum: through short repeated blocks for a chain, or by Palmgren-Miner."""
    if family.diagram:
        return _draw_by_diagram(family.diagram, spectrum, count, rng)

    def equivalent(cycles: Cycles) -> Floats:
        top, bottom = cycles.mean + cycles.amplitude, cycles.mean - cycles.amplitude
        top = np.maximum(top, 1e-200)
        return top * np.maximum(1 - bottom / top, 0) ** values["mean_stress_exponent"]

    assert family.unit_cycle is not None
    stress = equivalent(spectrum.cycles) / equivalent(family.unit_cycle)
    block = np.unique(np.rint(_BLOCKS * (stress / stress.max()) ** 2), return_inverse=True)[1]
    cycles = np.bincount(block, spectrum.count)
    stress = np.maximum(np.bincount(block, spectrum.count * stress) / cycles, 1e-100)
    if family.is_chain:
        loading = Loading(stress, cycles * typical_life / _PASSES, repeat=True)
        return draw_programme(family, values, loading, count, rng)[0] / cycles.sum()
    # A specimen has the same rank in life at every stress.
    damage = np.zeros(count)
    for level, number in zip(stress, cycles, strict=True):
        damage += number / np.sort(draw_lives(family, values, level, count, rng))
    return 1 / np.maximum(damage, 1e-300)


def _draw_by_diagram(
    diagram: Diagram, spectrum: Spectrum, count: int, rng: np.random.Generator
) -> Floats:
    """Draw each specimen's rank, and move its polygon inwards until each cycle is outside it."""
    rays, cycles = diagram.rays, spectrum.cycles
    leans = np.array([ray.lean for ray in rays])
    peak = cycles.amplitude + np.abs(cycles.mean)
    own = cycles.mean / peak
    nearest = np.abs(own[:, None] - leans).argmin(axis=1)
    snapped = (np.abs(own - leans[nearest]) <= SAME_LEAN) & (np.abs(leans[nearest]) < 1)
    right = np.where(snapped, nearest, np.minimum(np.searchsorted(leans, own), len(rays) - 1))
    left = np.where(snapped, nearest, right - 1)
    level, fall, spread = np.array([(ray.level, ray.fall, ray.spread) for ray in rays]).T
    weibull = np.array([ray.law == "weibull" for ray in rays])

    def corner(ray: Integers, score: float, log_life: Floats) -> tuple[Floats, Floats, Floats]:
        z = np.where(weibull[ray], np.log(-special.log_ndtr(-score)), score)
        size = np.exp(np.clip(level[ray] - fall[ray] * log_life + spread[ray] * z, -200, 200))
        return size * leans[ray], size * (1 - np.abs(leans[ray])), size

    log_lives = []
    for score in _SCORES:
        log_life, step = np.full(len(peak), -30.0), 130.0
        for _ in range(24):
            step /= 2
            (x1, y1, size), (x2, y2, _) = (corner(r, score, log_life + step) for r in (left, right))
            under = (x2 - x1) * (cycles.amplitude - y1) < (y2 - y1) * (cycles.mean - x1)
            log_life += step * np.where(snapped, peak < size, under)
        log_lives.append(-special.logsumexp(-log_life, b=spectrum.count))
    return np.exp(np.interp(rng.normal(size=count), _SCORES, log_lives))


def draw_programme(
    family: Family,
    values: Mapping[str, float],
    loading: Loading,
    count: int,
    rng: np.random.Generator,
) -> tuple[Floats, Flags]:
    """Lives under a Markov model, and whether the matrix alone ended each."""
    schedule = _Schedule.of(loading, values["cycles_per_step"])
    items, yields = int(values["items"]), int(values.get("yield_steps", 1))
    critical = int(values.get("critical_items", items))
    broken, yielded = np.zeros((2, count), dtype=np.int64)
    clock = _Clock(np.zeros(count), np.zeros(count, dtype=np.int64), np.zeros(count))
    # Damage only grows, so one sweep through the states in order meets every event.
    for acts, lost in np.ndindex(yields, critical):
        here = np.flatnonzero((yielded == acts) & (broken == lost))
        if not len(here):
            continue
        item, flow = _chances(family, values, schedule.stress, lost, acts)
        with np.errstate(divide="ignore"):
            by_items = np.minimum(-(items - lost) * np.log1p(-item), _CERTAIN)
            by_matrix = np.minimum(-(yields - acts) * np.log1p(-flow), _CERTAIN)
        segment = clock.run_to_damage(here, schedule, by_items + by_matrix, rng)
        # Given some damage: either an item broke, or else the matrix must have yielded.
        item_share = (np.expm1(-by_items) / np.expm1(-by_items - by_matrix))[segment]
        breaks = rng.random(len(here)) < item_share
        many = _at_least_one(items - lost, item[segment], rng)
        broken[here] += breaks * (1 if family.name == "osmm" else many)
        if family.material:
            yielded[here] += np.where(
                breaks,
                rng.binomial(yields - acts, flow[segment]),
                _at_least_one(yields - acts, flow[segment], rng),
            )
    lives = clock.passes * loading.length + schedule.start[clock.segment]
    within = clock.steps - rng.random(count)
    return lives + within * schedule.step_cycles[clock.segment], broken < critical


def _chances(
    family: Family, values: Mapping[str, float], stress: Floats, lost: int, acts: int
) -> tuple[Floats, Floats]:
    """The chances in one step that a given item breaks, and that a given act of yielding comes."""

    def chance(local: Floats, part: str) -> Floats:
        ratio = np.log(np.maximum(local, 1e-300)) - values[f"{part}_location"]
        return np.maximum(special.ndtr(ratio / values[f"{part}_scale"]), 1e-100)

    items = values["items"]
    if not (material := family.material):
        shed = stress - np.minimum(values["failed_item_stress"], stress)
        return chance(stress + shed * lost / (items - lost), "item"), np.zeros(len(stress))
    # The formulae of Paramonov et al. (2011), section 4.5.1, as they stand there.
    e_r, e_y = material.fibre_modulus, material.matrix_modulus
    f_r, f_y = material.fibre_fraction * (1 - lost / items), 1 - material.fibre_fraction
    strain = material.yield_strain * acts / values["yield_steps"]
    tension = e_r * strain / (1 + (1 + strain) * f_r * e_r / (f_y * e_y))
    compression = e_y * strain / (1 + strain + f_y * e_y / (f_r * e_r))
    return (
        chance(stress / (f_r + f_y * e_y / e_r) + tension, "item"),
        chance(stress / (f_y + f_r * e_r / e_y) - compression, "yield"),
    )


def _at_least_one(trials: int, chance: Floats, rng: np.random.Generator) -> Integers:
    """Binomial counts, given that none is zero: the first success, then any after it."""
    log_miss = np.log1p(-np.minimum(chance, 1 - 1e-16))
    first = np.log1p(rng.random(len(chance)) * np.expm1(trials * log_miss)) // log_miss
    return 1 + rng.binomial(np.maximum(trials - 1 - first, 0).astype(np.int64), chance)


@dataclass(frozen=True)
class _Schedule:
    """Each block as two segments: its whole steps, then a `share` of a step."""

    stress: Floats
    steps: Floats
    share: Floats
    start: Floats
    step_cycles: Floats

    @classmethod
    def of(cls, loading: Loading, cycles_per_step: float) -> "_Schedule":
        whole, fraction = np.divmod(loading.cycles / cycles_per_step, 1)
        if not loading.repeat:
            whole[-1], fraction[-1] = _ENDLESS, 0
        steps = np.column_stack([whole, fraction > 0]).ravel()
        share = np.column_stack([np.ones(len(whole)), fraction]).ravel()
        used = steps > 0
        steps, share = steps[used], share[used]
        start = np.concatenate([[0], np.cumsum(steps * share * cycles_per_step)[:-1]])
        return cls(np.repeat(loading.stress, 2)[used], steps, share, start, share * cycles_per_step)


@dataclass(frozen=True)
class _Clock:
    """Where each specimen is: its finished passes, its segment, and the steps done in that."""

    passes: Floats
    segment: Integers
    steps: Floats

    def run_to_damage(
        self, who: Integers, schedule: _Schedule, hazard: Floats, rng: np.random.Generator
    ) -> Integers:
        """Move on to the step in which the summed hazard passes an exponential variate."""
        with np.errstate(divide="ignore"):
            hazard = np.minimum(-np.log1p(schedule.share * np.expm1(-hazard)), _CERTAIN)
        sums = np.concatenate([[0], np.cumsum(hazard * schedule.steps)])
        now = self.segment[who]
        target = sums[now] + hazard[now] * self.steps[who] + rng.exponential(size=len(who))
        passes, target = np.divmod(target, sums[-1])
        segment = np.searchsorted(sums[:-1], target, side="right") - 1
        self.passes[who] += passes
        self.segment[who] = segment
        self.steps[who] = np.floor((target - sums[segment]) / hazard[segment]) + 1
        return segment
