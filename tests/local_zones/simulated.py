"""Simulated tests of sites with known correlations, and studies of them held in memory."""

import numpy as np

from airlife.core.contract import Outcome
from airlife.core.dataset import Dataset
from airlife.core.findings import findings_from, findings_table
from airlife.core.study import Study
from airlife.local_zones import inputs, stages
from airlife.local_zones.findings import findings
from airlife.local_zones.model.estimates import estimate_sites
from airlife.local_zones.settings import Settings
from tests.support import Run

LOCATION, SCALE = 12.0, 0.25


def shared(sites, correlation):
    return np.where(np.eye(sites), 1.0, correlation)


def decaying(positions, length, exponent=1.0):
    return np.exp(-((np.abs(np.subtract.outer(positions, positions)) / length) ** exponent))


def draw(rng, specimens, matrix):
    """Standard normal scores, specimens by sites."""
    return rng.standard_normal((specimens, len(matrix))) @ np.linalg.cholesky(matrix).T


def columns_of(scores, stop=np.inf, keep=None, **by_site):
    """A site whose score is above `stop` is a runout; one that `keep` leaves out does not exist."""
    specimen, site = np.indices(scores.shape)
    columns = {
        "specimen": np.array([f"s{number}" for number in range(len(scores))], object)[specimen],
        "site": np.array([f"h{number}" for number in range(scores.shape[1])], object)[site],
        "life": np.exp(LOCATION + SCALE * np.minimum(scores, stop)),
        "runout": scores > stop,
        **{name: np.asarray(values)[site] for name, values in by_site.items()},
    }
    keep = np.ones(scores.shape, dtype=bool) if keep is None else keep
    return {name: values[keep] for name, values in columns.items()}


def study_of(columns, units=None, seed=1, **settings):
    size = len(columns["life"])
    origin = {"file": np.full(size, "sites.csv", object), "row": np.arange(size) + 2}
    columns = {name: np.asarray(values) for name, values in columns.items()}
    type_ = "site_lives" if "site" in columns else "crack_log"
    data = Dataset("sites", type_, columns | origin, units or {})
    keys = Settings.model_validate({"kind": "local_zones", "data": "sites"} | settings)
    return Study("study", keys, {"sites": data}, seed)


def run(columns, **keys):
    study, results = study_of(columns, **keys), []
    for stage in (stages.estimate, stages.compare, stages.decide):
        results.append(stage(study, *results))
    outcome = Outcome(study, *results)
    return Run(outcome, findings_from(findings_table(findings(outcome))))


def site_estimates(study):
    return estimate_sites(inputs.site_problem(study))
