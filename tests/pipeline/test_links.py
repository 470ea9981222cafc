"""A detection curve feeds an inspection plan, beside a study that has no part in either."""

import base64
import json
import re
import shutil
from types import SimpleNamespace

import pytest

from airlife.config.project import load_project
from airlife.errors import AirlifeError
from airlife.pipeline import step
from airlife.pipeline.plan import Plan
from airlife.report import summary
from airlife.report.gather import gather
from tests.pipeline.project import TAIL, airlife, jobs_run_by, life_study, manifest, write
from tests.support import ROOT, write_config

TRIALS = (ROOT / "data/simulated_detection_trials.csv").read_text("utf-8").splitlines(keepends=True)
CONFIG = {
    "check": {"trials": 0},
    "datasets": {
        "trials": {"type": "detection_trials", "files": "data/trials.csv", "simulated": True},
        "lives": {"type": "lives", "files": "data/lives.csv"},
    },
    "studies": {
        "plan": {
            "kind": "inspection",
            "growth": {"initial_size": 0.3, "log_rate_mean": -8.6, "log_rate_sd": 0.3, "tests": 9},
            "size_unit": "mm",
            "detectable_size": 1,
            "critical_size": 12,
            "service_life": 20000,
            "detection": {"study": "curve"},
            "times": [8000, 11000, 14000, 17000],
        },
        "curve": {"kind": "detection", "data": "trials"},
        "apart": life_study("lives"),
    },
}


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linked")
    write(folder / "data/trials.csv", "".join(TRIALS[:-20]))
    write(folder / "data/lives.csv", TAIL)
    write_config(folder, CONFIG)
    airlife(folder, "run")
    return folder


def test_new_trials_rerun_the_curve_and_the_plan_alone_and_diff_names_the_file(linked, tmp_path):
    folder = shutil.copytree(linked, tmp_path / "copy")
    write(folder / "data/trials.csv", "".join(TRIALS))
    steps = ("estimate", "compare", "plot", "document")
    assert jobs_run_by(folder)[0] == {
        *(f"{study}/{step}" for study in ("curve", "plan") for step in steps),
        *("trials/ingest", "curve/predict", "plan/optimise", "report"),
    }
    difference = airlife(folder, "diff", linked / "results", "results")
    assert (
        "plan: follows from data/trials.csv changed, by way of trials → curve → plan" in difference
    )
    assert "apart" not in difference
    assert "Every file was made again" in airlife(folder, "verify")


def test_a_failed_source_names_itself_and_leaves_no_plan(linked, tmp_path):
    folder = shutil.copytree(linked, tmp_path / "copy")
    write(folder / "data/trials.csv", "size (mm),hit\n1,0\n2,0\n3,1\n4,1\n")
    output = airlife(folder, "run", status=1)
    assert "plan: FAILED: it waits on the study 'curve', which failed: hits and misses" in output
    assert "answer" in manifest(folder)["studies"]["apart"]
    assert not (folder / "results/plan").exists()


def test_a_result_that_cannot_be_handed_over_fails_only_its_taker(linked, tmp_path, monkeypatch):
    def refuse(_):
        raise AirlifeError("no curve")

    monkeypatch.setattr("airlife.detection.handover.hand_over", refuse)
    results, plan = linked / "results", Plan(load_project(linked))
    inputs = SimpleNamespace(
        datasets=[results / "_datasets/trials.parquet"],
        links=[],
        **{name: results / f"curve/{name}.parquet" for name in ("estimates", "comparison")},
    )
    outputs = SimpleNamespace(**{n: tmp_path / n for n in ("decision", "findings", "handover")})
    step.decide(
        step.load_study(json.loads(plan.job("curve/predict").spec), inputs), inputs, outputs
    )
    assert outputs.findings.read_bytes() == (results / "curve/findings.parquet").read_bytes()
    taken = SimpleNamespace(datasets=[], links=[outputs.handover])
    with pytest.raises(AirlifeError, match=r"'curve'.*cannot be handed over: no curve"):
        step.load_study(json.loads(plan.job("plan/estimate").spec), taken)


@pytest.mark.parametrize("page", ["report.html", "plan/report.html"])
def test_the_graph_leads_from_the_file_to_the_decision(linked, page):
    text = (linked / "results" / page).read_text("utf-8")
    (image,) = (tag for tag in re.findall("<img[^>]*>", text) if "From the files" in tag)
    svg = base64.b64decode(re.search('base64,([^"]*)', image)[1]).decode()
    places = {name: float(x) for x, name in re.findall('<text x="(.*?)".*?>(.*?)<', svg)}
    assert places["trials.csv"] < places["curve"] < places["plan"] and "apart" not in places


def test_a_plan_is_marked_when_its_curve_fails_its_check(linked):
    planned = json.loads(Plan(load_project(linked)).job("report").spec)
    results = gather(planned, linked / "results")
    assert not summary.is_alarming(results, "plan")
    results.manifest["studies"]["curve"]["check_disagrees"] = True
    assert summary.is_alarming(results, "plan") and not summary.is_alarming(results, "apart")
