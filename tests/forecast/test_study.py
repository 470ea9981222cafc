import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from airlife.core.verdicts import judge
from airlife.errors import AirlifeError
from airlife.forecast import check
from tests.forecast.examples import EXAMPLES, FINDINGS, FLEET
from tests.kinds.example import Data
from tests.support import reference_file, run_study

OWN = {"aircraft": None, "horizon": 2000}
FLOWN_ON = replace(
    FINDINGS, columns=FINDINGS.columns | {"last_clear": [3000, 6000, 0, 9000, 12000] + [3000] * 4}
)


def forecast(folder, findings=FINDINGS, fleet=FLEET, **settings):
    example = EXAMPLES[0]
    datasets = {"findings": findings, "fleet": fleet}
    return replace(example, settings=example.settings | settings, datasets=datasets).run(folder)


def fleet_with(**columns):
    return replace(FLEET, columns={k: v for k, v in (FLEET.columns | columns).items() if v})


def weibull_of(run):
    shape, life = (run.value(each, "weibull") for each in ("shape", "characteristic_life"))
    return stats.weibull_min(shape, scale=life)


def test_the_bearing_cages_by_default(tmp_path):
    data = {"type": "lives", "files": reference_file("bearing_cage.csv")}
    run = run_study(tmp_path, {"kind": "forecast", "data": "cages", "horizon": 300}, cages=data)
    section = run.section()
    assert section.answer.startswith("Expect 5.06 cracks among the 1,697 survivors")
    assert "300 hours: 1 to 12 at 90%" in section.answer
    assert [warning.name for warning in section.warnings] == ["one_specimen_matters"]
    assert run.value("crack_risk", "age 2050") == pytest.approx(0.009063, abs=5e-7)
    assert (run.value("cracks_seen"), run.value("expected_so_far")) == pytest.approx(
        (6, 6), abs=0.02
    )
    assert {v.outcome for v in judge([run.check(run.study.settings.default_trials)])} == {"agrees"}


def test_each_tail_has_its_own_age_severity_usage_date_and_last_inspection(tmp_path):
    dates, inspected = ["2023-01-01"] + ["2025-01-01"] * 5, [14000, 12000, 8000, None, 0, 9000]
    usage = [900, 1200, 1500, 700, None, 0]
    fleet = fleet_with(date=dates, last_inspection=inspected, usage=usage)
    run = forecast(tmp_path, fleet=fleet, usage=500, horizon=18, units={"time": "months"})
    severity, law = np.array(FLEET.columns["severity"]), weibull_of(run)
    end = np.array([15000 + 900 * (731 / 365.25 + 1.5), 13800, 11250, 15050, 2750, 10000])
    risks = 1 - law.sf(severity * end) / law.sf(severity * [14000, 12000, 8000, 0, 0, 9000])
    assert [run.value("crack_risk", tail) for tail in "ABCDEF"] == pytest.approx(risks)
    assert run.value("expected_cracks") == pytest.approx(risks.sum())

    section = run.section()
    assert "in the 18 months from 2025-01-01" in section.answer
    ranked = section.exports["ranking"].columns["tail"].tolist()
    assert ranked == ["ABCDEF"[row] for row in np.argsort(-risks)]
    later, earlier = map(float, re.findall(r"[\d.]+", section.equations[1].worked)[:2])
    assert (later - earlier) / (1 - earlier) == pytest.approx(risks.max(), rel=1e-4)


def test_runouts_that_have_flown_since_their_last_look_may_have_cracked(tmp_path):
    run = forecast(tmp_path, FLOWN_ON, **OWN)
    law, ages = weibull_of(run), np.array([4000, 8000, 11_000, 16_000])
    risks = 1 - law.sf(ages + 2000) / law.sf(3000)
    assert run.value("expected_cracks") == pytest.approx(risks @ [20, 25, 15, 6])
    assert run.value("crack_risk", "age 8000, clear at 3000") == pytest.approx(risks[1])
    assert "disagrees" not in {verdict.outcome for verdict in judge([run.check(200)])}


def test_histories_and_retirement_against_a_plain_simulation(tmp_path):
    history = Data(
        "inspection_history", {"tail": list("AABDD"), "age": [6000, 13_000, 9000, 4000, 8000]}, {}
    )
    example = EXAMPLES[0]
    keys = {"inspection_history": "history", "service_life": 17_000, "inspection_interval": 4000}
    settings, datasets = example.settings | keys, example.datasets | {"history": history}
    run = replace(example, settings=settings | {"first_inspection": 6000}, datasets=datasets).run(
        tmp_path
    )

    age, severity, usage = (np.array(FLEET.columns[key]) for key in ("age", "severity", "usage"))
    lives = weibull_of(run).rvs((200_000, 6), np.random.default_rng(1)) / severity
    clear = lives > [13_000, 9000, 0, 8000, 0, 0]
    risks = np.sum(clear & (lives <= np.minimum(age + 5 * usage, 17_000)), 0) / clear.sum(0)
    assert [run.value("crack_risk", tail) for tail in "ABCDEF"] == pytest.approx(risks, abs=0.005)

    due = run.section().exports["due"].columns
    assert dict(zip(due["tail"], due["status"], strict=True)) == {
        "A": "none before retirement",
        "B": "due",
        "E": "due",
    } | dict.fromkeys("CDF", "overdue")
    assert [run.value("due", tail) for tail in "BCD"] == [13_000, 6000, 12_000]
    assert "3 of 6 aircraft are overdue" in run.section().answer


def test_a_fleet_that_followed_its_plan_is_clear_up_to_the_last_planned_look(tmp_path):
    keys = {"inspection_interval": 4000, "first_inspection": 6000}
    stated = forecast(tmp_path, aircraft={"data": "fleet", "followed_plan": True}, **keys)
    last = [14_000, 10_000, 6000, 14_000, None, 10_000]
    listed = forecast(tmp_path, fleet=fleet_with(last_inspection=last), **keys)
    assert stated.findings == listed.findings and stated.value("overdue_aircraft") == 0


def test_a_horizon_in_years_is_the_same_as_the_hours_flown(tmp_path):
    hours = forecast(tmp_path, **OWN)
    years = forecast(tmp_path, aircraft=None, horizon=4, usage=500)
    for quantity in ("expected_cracks", "cracks_low", "cracks_high"):
        assert years.value(quantity) == pytest.approx(hours.value(quantity))
    assert hours.value("cracks_high") > hours.value("plug_in_high")


def test_the_check_refutes_limits_that_take_the_fit_as_exact(tmp_path, monkeypatch):
    run, nodes_of = forecast(tmp_path, aircraft=None, horizon=8000), check.count_nodes

    def at_the_fit(*arguments):
        nodes = nodes_of(*arguments)
        return replace(nodes, offset=0 * nodes.offset, scale=nodes.unit + 0 * nodes.scale)

    assert {verdict.outcome for verdict in judge([run.check(500)])} == {"agrees"}
    monkeypatch.setattr(check, "count_nodes", at_the_fit)
    assert "disagrees" in {verdict.outcome for verdict in judge([run.check(500)])}


def test_a_far_horizon_rests_on_the_law(tmp_path):
    run = forecast(tmp_path, aircraft=None, horizon=22_000, distributions=["lognormal", "weibull"])
    assert run.value("expected_cracks") == run.value("expected_cracks", "weibull")
    assert run.value("expected_cracks") > run.value("expected_cracks", "lognormal")
    assert "16,000 hours" in run.warnings()["beyond_the_data"]


@pytest.mark.parametrize(
    ("columns", "settings", "warning"),
    [
        ({"life": [900, 1500], "runout": [1, 1]}, {"known_scatter": 0.3}, "no_failure"),
        (FINDINGS.columns, {"known_scatter": 0.1}, "scatter_contradicted"),
        (FINDINGS.columns, {"usage": 300, "units": {"time": "hours"}}, "usage_unused"),
        (FINDINGS.columns | {"group": list("aaaaabbbb")}, {}, "unlike_groups"),
    ],
)
def test_doubts_are_named(tmp_path, columns, settings, warning):
    run = forecast(tmp_path, Data("lives", columns, {"life": "hours"}), **OWN | settings)
    assert warning in run.warnings()
    assert all(tally.trials for tally in run.check(30))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleet": fleet_with(tail=list("ABCDEA"))}, "row 7"),
        ({"fleet": fleet_with(severity=[1, 1, 0, 1, 1, 1])}, "row 4"),
        ({"fleet": fleet_with(usage=[9, None, 9, 9, 9, 9])}, "row 3: no usage is given"),
        ({"fleet": fleet_with(usage=None), "units": {"time": "years"}}, "needs usage rates"),
        ({"fleet": replace(FLEET, units={"age": "flights"})}, "cannot convert flights to hours"),
        ({"findings": Data("lives", {"life": [4, 5]}, {}), "aircraft": None}, "no survivors"),
        ({"findings": Data("lives", {"life": [4]}, {"life": "hours"})}, "give known_scatter"),
        ({"inspection_interval": 900, **OWN}, "inspection_interval needs aircraft"),
        ({"aircraft": {"data": "fleet", "followed_plan": True}}, "needs inspection_interval"),
        ({"service_life": 1000}, "every aircraft has reached service_life"),
        ({"aircraft": {"data": "fleet", "years": 3}}, "remove aircraft.years"),
        ({"governing": "lognormal"}, "add it to distributions"),
    ],
)
def test_bad_input_is_named(tmp_path, changes, message):
    with pytest.raises(AirlifeError, match=message):
        forecast(tmp_path, **changes)
