"""How a fit from the library shows itself."""

from airlife.content import figures
from airlife.content.blocks import Figure, Table
from airlife.content.life_paper import draw_lives
from airlife.content.life_words import PLAIN_HEADINGS, plain_terms
from airlife.content.numbers import counted, number
from airlife.content.paper import legend_below
from airlife.safe_life.report.wording import title
from airlife.stats.censored import Fit, Sample
from airlife.stats.fiducial import fiducial
from airlife.stats.laws import Distribution
from airlife.stats.life_plot import life_band, turnbull_points

_CONFIDENCE = 0.9


def fit_table(fit: Fit, name: str, distribution: Distribution, sample: Sample) -> Table:
    terms = plain_terms(distribution.law, fit)
    rows = {"Location": fit.location, "Scale": fit.scale, "Log-likelihood": fit.log_likelihood}
    rows |= {PLAIN_HEADINGS[key]: value for key, value in terms.items()}
    return Table(
        f"{title(name)} fit to {counted(sample.failed, 'failure')} among {sample.size:,}",
        ("Quantity", "Value"),
        [(heading, number(value, 5)) for heading, value in rows.items()],
    )


def fit_plot(fit: Fit, name: str, distribution: Distribution, sample: Sample) -> Figure:
    law, sample = distribution.law, sample.merged()
    nodes = fiducial(distribution, sample.columns(), 0.5, 2)
    band = life_band(nodes, _CONFIDENCE, 0.1 / sample.size)
    axes = figures.new_axes("Life", "Failed (%)", height=3.8)
    draw_lives(axes, sample, law, fit, turnbull_points(sample, law, fit), band)
    axes.set_title(title(name))
    legend_below(axes)
    return figures.finish(axes, "lives", "The lives on the law's probability paper")
