"""What a `bundle` study takes from a `strength` study of single fibres."""

from collections.abc import Iterator

import numpy as np

from airlife.mechanics.fibre import FibreStrength, SizeLaw
from airlife.strength.stages import Outcome

# Only these models give a fibre one law at every length, which is what a bundle is built from.
_POWER_LAWS = {"weibull": ("pw", "lw"), "lognormal": ("pw_lognormal", "lw_lognormal")}


def hand_over(outcome: Outcome) -> FibreStrength:
    programme, data = outcome.estimates.programme, outcome.study.datasets[outcome.settings.data]
    gauges = [programme.gauges[length] for length in programme.fit_lengths]
    lengths = np.repeat(programme.fit_lengths, [len(gauge.strengths) for gauge in gauges])
    labels = {c: tuple(sorted(set(data[c]))) for c in ("condition", "property") if c in data}
    return FibreStrength(
        strengths=np.concatenate([gauge.strengths for gauge in gauges]),
        runout=np.concatenate([gauge.runout for gauge in gauges]),
        lengths=lengths if "length" in data else None,
        unit=data.unit("strength"),
        length_unit=data.unit("length"),
        laws=dict(_size_laws(outcome)),
        governing=outcome.settings.governing or "",
        groups_differ=any(each in programme.fit_lengths for each in outcome.comparison.unpooled),
        mixed={column: names for column, names in labels.items() if len(names) > 1},
    )


def _size_laws(outcome: Outcome) -> Iterator[tuple[str, SizeLaw]]:
    """The free exponent is preferred: it holds the weakest-link rule, and the doubt about it."""
    estimates, comparison, settings = outcome.estimates, outcome.comparison, outcome.settings
    for distribution, names in _POWER_LAWS.items():
        fitted = [n for n in names if n in estimates.models and settings.governing in (None, n)]
        if not fitted:
            continue
        name = fitted[0]
        fit = estimates.models[name].likelihood
        estimated = bool(fit.model.free) and estimates.programme.shows_size_effect
        known = fit.structural if estimated else settings.fixed_in(name)
        rejected = comparison.models[name].rejected or comparison.no_model_fits
        yield distribution, SizeLaw(float(known.get("length_exponent", 1)), estimated, rejected)
