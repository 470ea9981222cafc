"""Every model of the family, with parameters under which its parts can be told apart."""

import numpy as np

from airlife.strength.model.likelihood import fit_by_likelihood
from airlife.strength.model.recipe import STRUCTURES, recipe_named
from airlife.strength.model.regression import ExpectedOrder, fit_by_regression
from airlife.strength.model.series import Model
from airlife.strength.model.specimens import arrange
from airlife.strength.simulation import draw_specimens, has_links

LOCATION, SCALE = 8.4, 0.15
VALUES = {"length_exponent": 0.7, "defect_chance": 0.15, "defect_rate": 0.2, "sound_gap": 3.0}
NO_POINT = np.zeros(0)

WEIBULL_NAMES = [
    name + count
    for name in STRUCTURES
    for count in ("", "_poisson")
    if not (count and name in ("lw", "pw", "zcpd"))
]
NAMES = [name + law for name in WEIBULL_NAMES for law in ("", "_lognormal")]


def true_model(name, **values):
    """The model with every structural parameter fixed."""
    values = VALUES | values
    return Model(name, {key: values[key] for key in recipe_named(name).parameters})


def draw(model, links, size, rng):
    """Standard strengths: link by link, or by inversion where the model is only a formula."""
    if has_links(model.recipe, links):
        return draw_specimens(model.recipe, model.fixed, links, size, rng)
    logits = np.linspace(-15, 15, 600)
    table = model.quantile(1 / (1 + np.exp(-logits)), links, NO_POINT, rounds=3)
    return np.interp(rng.logistic(size=size), logits, table)


def programme(model, lengths, size, rng, stopped=0.0):
    """`size` tests at each length; the strongest share `stopped` of them all are runouts."""
    z = np.concatenate([draw(model, links, size, rng) for links in lengths])
    stop = np.quantile(z, 1 - stopped)
    return arrange(LOCATION + SCALE * np.minimum(z, stop), np.repeat(lengths, size), z > stop)


def recovery_errors(name, rng):
    """By way of fitting and parameter: the location's in scales, the others' as |ln ratio|."""
    truth, model = true_model(name, sound_gap=2.0), Model(name, {}, 16)
    specimens = programme(truth, [1, 4, 16], 600, rng)
    fits = {
        "likelihood": fit_by_likelihood(model, specimens),
        "regression": fit_by_regression(ExpectedOrder(model), specimens),
    }
    errors = {}
    for way, fit in fits.items():
        errors[way, "location"] = abs(fit.location - LOCATION) / SCALE
        errors[way, "scale"] = abs(np.log(fit.scale / SCALE))
        for key, value in truth.fixed.items():
            errors[way, key] = abs(np.log(max(fit.structural[key], 1e-9) / value))
    return errors
