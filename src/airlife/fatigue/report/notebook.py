"""How one fitted curve shows itself in a notebook."""

import numpy as np

from airlife.content import figures
from airlife.content.blocks import Figure, Table
from airlife.content.numbers import counted, number
from airlife.fatigue.model.fitting import Fit
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.report.plots import mark_tests
from airlife.fatigue.report.wording import TITLES, quantile_label


def table(fit: Fit, tests: Specimens) -> Table:
    caption = (
        f"The {TITLES[fit.family.name]} model of {counted(len(tests.life), 'specimen')}, with "
        f"{counted(int(tests.runout.sum()), 'runout')}; ln L = {number(fit.best.log_likelihood, 5)}"
    )
    rows = [
        (name, number(value, 5), "estimated" if name in fit.family.estimated else "fixed")
        for name, value in fit.best.values.items()
    ]
    return Table(caption, ("Parameter", "Value", "Source"), rows)


def figure(fit: Fit, tests: Specimens) -> Figure:
    axes = figures.new_axes("Life", "Stress")
    axes.set_xscale("log")
    mark_tests(axes, tests.life, tests.stress, tests, ">")
    failures = tests.failures().stress
    stress = np.geomspace(failures.min() / 1.03, failures.max() * 1.03, 40)
    for index, share in enumerate((0.5, 0.05, 0.95)):
        label = quantile_label(share) if index else "median"
        axes.plot(fit.curve.quantile(stress, share), stress, label=label, **figures.line(index))
    axes.set_xlim(axes.dataLim.minposx / 2, 10 * tests.life.max())
    axes.legend(loc="upper right")
    return figures.finish(axes, "curves", f"S-N curves of the {TITLES[fit.family.name]} model")
