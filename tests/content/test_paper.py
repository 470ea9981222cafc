import numpy as np
import pytest
from scipy import stats

from airlife.content import figures, paper
from airlife.stats.laws import law_named


def test_a_weibull_law_is_a_line_whose_slope_is_its_shape():
    stress = np.geomspace(1, 300, 7)
    shares = stats.weibull_min(6, scale=250).cdf(stress)
    assert paper.ordinate(shares) == pytest.approx(6 * np.log(stress / 250))
    assert paper.probability_at(paper.ordinate(shares)) == pytest.approx(shares, rel=1e-12, abs=0)


def test_the_axis_is_labelled_in_percent_and_the_legend_has_each_label_once():
    first, second = figures.new_panels(2, "Strength", "Broken (%)")
    for axes, label in ((first, "tests"), (second, "tests"), (second, "model")):
        axes.plot([1, 2], paper.ordinate([0.05, 0.6]), label=label)
    limits = first.get_ylim()
    paper.weibull_paper(first)
    paper.legend_below(first)
    ticks = {tick.get_text(): tick.get_position()[1] for tick in first.get_yticklabels()}
    assert ticks["50"] == pytest.approx(np.log(np.log(2)))
    assert first.get_ylim() == limits
    assert [text.get_text() for text in first.figure.legends[0].texts] == ["tests", "model"]


@pytest.mark.parametrize("count", [0, 300, 301, 100_000])
def test_thinning_keeps_both_tails(count):
    shown, every = paper.thinned(count).tolist(), list(range(count))
    assert (shown[:30], shown[-30:]) == (every[:30], every[-30:])
    assert len(shown) <= 300 and (count > 300 or shown == every)


@pytest.mark.parametrize(
    ("name", "peer"),
    [("lognormal", stats.norm), ("weibull", stats.gumbel_l), ("largest_extreme", stats.gumbel_r)],
)
def test_any_paper_labels_its_laws_own_shares_and_keeps_the_labels_apart(name, peer):
    sheet = paper.Paper(figures.new_axes("Life", "Failed (%)"), law_named(name))
    sheet.points([10, 20], [0.2, 0.6])
    sheet.band([5, 15], [12, 30], [0.2, 0.6])
    sheet.runouts([30, 30, 40])
    sheet.mark(2, "Safe life")
    sheet.limits(1e-6, 0.9)
    labels = sheet.axes.get_yticklabels()
    places = np.array([label.get_position()[1] for label in labels])
    assert [float(label.get_text()) for label in labels] == pytest.approx(100 * peer.cdf(places))
    assert len(places) > 4 and np.diff(places).min() > 0.06 * np.ptp(sheet.axes.get_ylim())
    assert sheet.axes.lines[0].get_ydata() == pytest.approx(peer.ppf([0.2, 0.6]))
    assert sheet.axes.get_xlim()[1] > 40 and sheet.axes.get_xscale() == "log"
