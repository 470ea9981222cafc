"""The true risk from service records: python -m benchmarks.safe_life_records_coverage [TRIALS].

Each trial draws records under a watch, finds their bound, and takes the fleet's risk at that bound
under the true law, whose median is 1. Records that give no bound are left out.
"""

import sys
from collections.abc import Iterator

import numpy as np

from airlife.safe_life.model.problem import Requirement
from airlife.stats.arrays import Floats
from airlife.stats.fiducial import fiducial
from airlife.stats.laws import LAWS, Distribution
from airlife.stats.readings import readings
from airlife.stats.watch import Watch, fit_records
from benchmarks.safe_life_coverage import bounds

QUESTIONS = (Requirement(0.05, 1), Requirement(0.05, 100), Requirement(1e-3, 1))
SCATTER = 0.4


def watch(count: float | Floats, end: Floats, step: float, entry: float | Floats = 0.0) -> Watch:
    """Looks fall every `step` back from the end; an infinite step is one look."""
    first_look, step = (np.inf, 0.0) if np.isinf(step) else (0.0, step)
    anchor = np.where(np.isfinite(end), end, step * np.linspace(1, 1.2, len(end)))
    return Watch(
        *(each + np.zeros(len(end)) for each in (entry, first_look, anchor, step, end, count))
    )


def watches(at: Floats) -> dict[str, tuple[Watch, float]]:
    """Each with the true scatter. `at[k]` is the age by which k thousandths have cracked."""
    entries, young = np.linspace(0.6, 1.0, 15), at[[2, 10, 30, 60, 100]]
    return {
        "6 run to a crack, looks every 0.2": (watch(1, np.full(6, np.inf), 0.2), SCATTER),
        "20 run to a crack, looks every 0.45": (watch(5, np.full(4, np.inf), 0.45), SCATTER),
        "20 run to a crack, looks every 0.7": (watch(5, np.full(4, np.inf), 0.7), SCATTER),
        "20 up to age 1, looks every 0.25": (watch(20, np.ones(1), 0.25), SCATTER),
        "150 at five ages, looks every 0.1; 6 cracks": (watch(30, young, 0.1), SCATTER),
        "3 run to a crack and 1,000 young; looks every 0.1": (
            watch(np.array([3, 1000]), np.array([np.inf, at[1]]), 0.1),
            SCATTER,
        ),
        "60 with one look each, at 0.5 to 1.3": (
            watch(10, np.linspace(0.5, 1.3, 6), np.inf),
            SCATTER,
        ),
        "30 entering at 0.6 to 1, watched for 0.4": (watch(2, entries + 0.4, 0, entries), SCATTER),
        "The same, with a scatter of 1": (watch(2, entries + 0.4, 0, entries), 1.0),
        "100 entering at 0 to 0.6, for 0.3; looks every 0.1": (
            watch(25, np.linspace(0.3, 0.9, 4), 0.1, np.linspace(0, 0.6, 4)),
            SCATTER,
        ),
    }


def true_risks(model: Distribution, scatter: float, watched: Watch, trials: int) -> Floats:
    """With axes of question and answered trial."""
    law, risks = model.law, []
    scale = scatter / law.sd
    location = -scale * float(law.quantile(np.array(0.5)))
    for records in watched.run(law, location, scale, trials, np.random.default_rng(1)):
        answered = np.flatnonzero(fit_records(model, records)[2])
        for first in range(0, len(answered), 50):
            some = readings(records.take(answered[first : first + 50]))
            nodes = [fiducial(model, each, QUESTIONS[-1].risk, 0, sheppard=True) for each in some]
            lives = [np.min([bounds(n, question) for n in nodes], axis=0) for question in QUESTIONS]
            z = (np.array(lives) - location) / scale
            risks.append([q.chance(law, at) / q.risk for q, at in zip(QUESTIONS, z, strict=True)])
    return np.hstack(risks)


def rows(trials: int) -> Iterator[list[str]]:
    for name, law in LAWS.items():
        z = law.quantile(np.arange(0.001, 500) / 1000) - law.quantile(np.array(0.5))
        for title, (watched, scatter) in watches(np.exp(SCATTER / law.sd * z)).items():
            unknown = true_risks(Distribution(law), scatter, watched, trials)
            known = true_risks(Distribution(law, scatter), scatter, watched, trials)
            cells = (
                f"{each.mean():.2f} ± {each.std() / len(each) ** 0.5:.2f}"
                for each in (*unknown, *known[1:])
            )
            yield [name, title, f"{unknown.shape[1] / trials:.0%}", *cells]


if __name__ == "__main__":
    for row in rows(int(sys.argv[1]) if len(sys.argv) > 1 else 2_000):
        print(f"| {' | '.join(row)} |", flush=True)
