"""Turn a dataset of findings into the record of each site, and fit the flaws to them."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from airlife.core.dataset import Dataset
from airlife.errors import InputError, NoEstimateError
from airlife.structural_risk.inputs.unit_system import UnitSystem
from airlife.structural_risk.model.doubt import LeftOut
from airlife.structural_risk.model.flaw_cells import Site
from airlife.structural_risk.model.flaw_fit import FlawFit, Prior, fit_flaws
from airlife.structural_risk.model.origins import LognormalEIFS, Origins, WeibullEIFS
from airlife.structural_risk.model.part import Part
from airlife.structural_risk.settings.part import FlawSettings


@dataclass(frozen=True)
class FittedFlaws:
    """`unused` counts the rows that follow a site's first find."""

    fit: FlawFit
    unused: int
    left_out: tuple[LeftOut, ...]


def with_fitted_flaws(
    part: Part, given: FlawSettings, data: Dataset, units: UnitSystem, source: str
) -> tuple[Part, FittedFlaws]:
    sites, unused = _sites(part, given, data, units)
    weibull = given.distribution == "weibull" or given.shape is not None
    stated = given.median_size or given.characteristic_size
    prior = Prior(
        "weibull" if weibull else "lognormal",
        1 / given.shape if given.shape else given.log_sd,
        math.log(stated) if stated else None,
        given.prior_log_sd or 0.0,
    )
    try:
        fit, doubt, left_out = fit_flaws(part, sites, prior, source)
    except NoEstimateError as failure:
        remedy = "state the whole law with prior_log_sd, and the findings will update it"
        raise NoEstimateError(f"flaws.data: {failure}; {remedy}") from None
    size, scale = math.exp(fit.location.value), fit.scale.value
    flaws = WeibullEIFS(size, 1 / scale) if weibull else LognormalEIFS(size, scale)
    return replace(part, origins=Origins(None, flaws, doubt)), FittedFlaws(fit, unused, left_out)


def _sites(
    part: Part, given: FlawSettings, data: Dataset, units: UnitSystem
) -> tuple[list[Site], int]:
    """Like records are joined, and sorted so that the order of the rows counts for nothing."""
    flights, sizes = (
        np.nan_to_num(data[name])
        * units.factor(name, data.unit(name), f"the {name} of {data.name}")
        for name in ("time", "crack_length")
    )
    rows: dict[object, list[int]] = {}
    for row in np.argsort(flights, kind="stable").tolist():
        rows.setdefault(data["site"][row] if "site" in data else row, []).append(row)
    records: Counter[tuple[tuple[float, ...], float, bool]] = Counter()
    unused = 0
    for own in rows.values():
        end = next((n for n, row in enumerate(own) if sizes[row]), len(own) - 1)
        for earlier, row in pairwise(own):
            if flights[row] == flights[earlier] and not data["teardown"][row]:
                raise InputError(
                    f"{data.place(row)}: this site has two looks at one time; "
                    "give each site a name of its own"
                )
            if data["teardown"][earlier] or data["count"][row] != data["count"][earlier]:
                raise InputError(
                    f"{data.place(row)}: a site keeps its count, and has no look after a teardown; "
                    "give sites with another history a name of their own"
                )
        last, unused = own[end], unused + len(own) - 1 - end
        _check_last_look(part, given, data, last, sizes[last], end)
        record = tuple(flights[own[: end + 1]].tolist()), float(sizes[last])
        records[*record, bool(data["teardown"][last])] += int(data["count"][last])
    return [
        Site(times, size, given.teardown_size if teardown else None, count)
        for (times, size, teardown), count in sorted(records.items())
    ], unused


def _check_last_look(
    part: Part, given: FlawSettings, data: Dataset, row: int, size: float, look: int
) -> None:
    place, detector = data.place(row), part.detectors[min(look, len(part.detectors) - 1)]
    if data["teardown"][row]:
        if given.teardown_size is None:
            raise InputError(
                f"{place}: a teardown; give flaws.teardown_size, the smallest crack that it finds"
            )
        if 0 < size < given.teardown_size * (1 - 1e-9):
            raise InputError(
                f"{place}: the crack of {size:g} is below flaws.teardown_size; lower that"
            )
    elif not detector.pod(np.array(size * (1 + 1e-9) or part.critical_size)):
        raise InputError(
            f"{place}: by detection and detectable_size this inspection could not find "
            f"{f'a crack of {size:g}' if size else 'any crack'}; give those keys as they were"
        )
    if size > part.critical_size * (1 + 1e-9):
        raise InputError(
            f"{place}: the crack of {size:g} is beyond the critical size "
            f"{part.critical_size:g}; check the sizes and their unit"
        )
