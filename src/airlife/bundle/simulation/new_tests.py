"""New programmes of tests, of fibres and of bundles, by which to check an allowable's confidence.

An allowable has 95% confidence if bundles only that strong would give tests as favourable as the
real ones in at most 5% of programmes. Tests are the more favourable, the more their likelihood
prefers the fitted bundle to that weak one, so no programme has to be fitted again.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.distribution import Distribution
from airlife.bundle.model.evidence import Specimens, Summary
from airlife.bundle.model.question import Question
from airlife.bundle.simulation.specimens import breaking_stress, cumulative_hazard
from airlife.stats.arrays import Flags, Floats

_SPECIMENS_AT_ONCE = 200_000
_STEP = 1e-5  # of ln(stress), over which a fibre's hazard is differenced

# The log-likelihood of each row of ln(strength), given its runouts.
_Likelihood = Callable[[Floats, Flags], Floats]


def specimens_in(question: Question) -> int:
    assert question.fibre_tests is not None
    return len(question.fibre_tests.values) + sum(tests.count for tests in question.fitted)


def count_favourable(
    question: Question, fitted: Bundle, weak: Bundle, programmes: int, rng: np.random.Generator
) -> int:
    """How many programmes, drawn from `weak`, prefer `fitted` at least as much as the real one."""
    block, count = max(_SPECIMENS_AT_ONCE // specimens_in(question), 1), 0
    for start in range(0, programmes, block):
        size = min(block, programmes - start)
        excess = np.sum(list(_excesses(question, fitted, weak, size, rng)), axis=0)
        count += int(np.sum(excess >= 0))
    return count


def _excesses(
    question: Question, fitted: Bundle, weak: Bundle, size: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """For the fibres and then each length of bundle: the new log-likelihood ratio less the real."""
    fibres = question.fibre_tests
    assert fibres is not None
    for length in np.unique(fibres.lengths):
        rows = fibres.lengths == length
        drawn = breaking_stress(weak, length, rng.standard_exponential((size, int(rows.sum()))))
        high, low = (partial(_of_fibres, bundle, length) for bundle in (fitted, weak))
        yield _excess(high, low, fibres.values[rows], fibres.runout[rows], np.log(drawn))
    for tests in question.fitted:
        strong, feeble = (each.strength(tests.length, question.effort) for each in (fitted, weak))
        drawn = feeble.rough_log_quantile(rng.uniform(1e-12, 1, (size, tests.count)))
        if isinstance(tests, Specimens):
            high, low = (partial(_of_bundles, model) for model in (strong, feeble))
            yield _excess(high, low, tests.values, tests.runout, drawn)
        else:
            yield _excess_of_summary(tests, strong, feeble, np.exp(drawn))


def _excess(
    fitted: _Likelihood, weak: _Likelihood, values: Floats, runout: Flags, drawn: Floats
) -> Floats:
    """Each new specimen is stopped where its real one was, or would next have been."""
    stops = np.append(np.sort(values[runout]), np.inf)
    stops = stops[np.searchsorted(stops, values)]
    every = np.vstack([values, np.minimum(drawn, stops)]), np.vstack([runout, drawn > stops])
    ratios = fitted(*every) - weak(*every)
    return ratios[1:] - ratios[0]


def _of_fibres(bundle: Bundle, length: float, values: Floats, runout: Flags) -> Floats:
    hazard, above = (cumulative_hazard(bundle, length, np.exp(values + d)) for d in (0, _STEP))
    rate = np.maximum(above - hazard, 1e-300) / _STEP
    return np.sum(np.where(runout, 0, np.log(rate)) - hazard, axis=1)


def _of_bundles(model: Distribution, values: Floats, runout: Flags) -> Floats:
    return model.log_likelihoods(values.ravel(), runout.ravel()).reshape(values.shape).sum(axis=1)


def _excess_of_summary(
    tests: Summary, fitted: Distribution, weak: Distribution, drawn: Floats
) -> Floats:
    means = np.append(tests.mean, drawn.mean(axis=1))
    squares = (tests.count - 1) * np.append(tests.sd, drawn.std(axis=1, ddof=1)) ** 2
    high, low = (
        -(squares + tests.count * (means - mean) ** 2) / (2 * sd**2)
        for mean, sd, _ in (fitted.moments, weak.moments)
    )
    return (high - low)[1:] - (high - low)[0]
