"""A study's datasets, as the tests of each property in each condition."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.allowables.model.condition import Condition, Rules
from airlife.allowables.settings import Settings
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.core.units import conversion_factor
from airlife.errors import InputError, suggest
from airlife.stats.arrays import Floats, Integers
from airlife.stats.handbook.coupons import Coupons

Labels = NDArray[Any]

# A ply this many times thicker or thinner than the nominal is a mistake of unit or of count.
_WIDEST_RATIO = 1.5


def rules_of(settings: Settings) -> Rules:
    overrides = tuple(name for name in settings.GATES if name in settings.accept)
    return Rules(settings.pooling, settings.modified_cv, overrides, settings.distributions)


def conditions_of(study: Study[Settings]) -> dict[str, Condition]:
    """By label, with properties and conditions in the order in which the data bring them."""
    data = study.datasets[study.settings.data]
    properties, names = _labels(data, "property"), _labels(data, "condition")
    nominal = _nominal_thicknesses(study.settings, properties)
    several, conditions = len(set(properties)) > 1, {}
    for property_ in dict.fromkeys(properties):
        for name in dict.fromkeys(names[properties == property_]):
            label = f"{property_} {name}".strip() if several else name
            if label in conditions:
                raise InputError(f"two pairs of property and condition read '{label}'; rename one")
            rows = np.flatnonzero((properties == property_) & (names == name))
            _require_one_length(data, rows)
            conditions[label] = _condition(
                data, rows, nominal.get(property_), label, property_, name
            )
    return conditions


def new_material(study: Study[Settings], known: Mapping[str, Condition]) -> dict[str, Condition]:
    """The tests for equivalency, under the labels and in the units of the `known` conditions."""
    settings = study.settings
    if not settings.equivalency:
        return {}
    old = study.datasets[settings.data]
    data = _in_units_of(old, study.datasets[settings.equivalency.data])
    properties, names = (_matched_labels(old, data, key) for key in ("property", "condition"))
    nominal = _nominal_thicknesses(settings, _labels(old, "property"))
    found, unmatched = {}, np.ones(len(data), dtype=bool)
    for label, each in known.items():
        if (rows := np.flatnonzero((properties == each.property) & (names == each.name))).size:
            found[label] = _condition(
                data, rows, nominal.get(each.property), label, each.property, each.name
            )
            unmatched[rows] = False
            if "length" in data and "length" in old:
                _require_one_length(data, rows, old["length"][each.rows[0]])
    if unmatched.any():
        row = int(unmatched.argmax())
        label = f"{properties[row]} {names[row]}".strip()
        raise InputError(
            f"{data.place(row)}: dataset '{old.name}' has no tests of '{label}' to compare with; "
            f"{suggest(label, known)}"
        )
    return found


def _condition(
    data: Dataset, rows: Integers, nominal: float | None, label: str, property_: str, name: str
) -> Condition:
    batches = _labels(data, "group", rows)
    measured = Coupons.of(data["strength"][rows], batches, data["runout"][rows])
    ratio = _thickness_ratios(data, rows, nominal) if nominal else np.ones(len(rows))
    # Rounded, so that strengths which are equal on paper stay tied.
    strengths = np.array([float(f"{value:.13g}") for value in measured.strengths * ratio])
    moduli = data["modulus"][rows] * ratio if "modulus" in data else np.zeros(0)
    return Condition(
        label,
        property_,
        name,
        replace(measured, strengths=strengths) if nominal else measured,
        tuple(np.unique(batches)),
        rows,
        measured if nominal else None,
        moduli[np.isfinite(moduli)] if np.isfinite(moduli).any() else None,
        data["failure_mode"][rows] if "failure_mode" in data else None,
    )


def _labels(data: Dataset, column: str, rows: Integers | None = None) -> Labels:
    """Empty text if the rows have none. One that is missing among others could belong to any."""
    rows = np.arange(len(data)) if rows is None else rows
    labels = data[column][rows] if column in data else np.full(len(rows), "", dtype=object)
    if (blank := labels == "").any() and not blank.all():
        what = "batch" if column == "group" else column
        raise InputError(f"{data.place(rows[blank.argmax()])}: the {what} is empty; fill it in")
    return labels


def _matched_labels(old: Dataset, new: Dataset, column: str) -> Labels:
    """Where only one of the datasets names its property or condition, it may have only one."""
    known, given = _labels(old, column), _labels(new, column)
    if known[0] and given[0]:
        return given
    if len(set(known)) > 1 or len(set(given)) > 1:
        named, bare = (old, new) if known[0] else (new, old)
        raise InputError(
            f"the {column} varies in dataset '{named.name}', but '{bare.name}' names none; "
            f"add a {column} column"
        )
    return np.full(len(new), known[0], dtype=object)


def _in_units_of(old: Dataset, new: Dataset) -> Dataset:
    """A thickness or a length with no unit is taken as it is, since a wrong one shows later."""
    columns = dict(new.columns)
    for key in ("strength", "modulus", "thickness", "length"):
        units = new.unit(key), old.unit(key)
        if key in old and key in new and (all(units) or key in ("strength", "modulus")):
            columns[key] = new[key] * conversion_factor(*units, f"dataset '{new.name}', {key}")
    return replace(new, columns=columns)


def _nominal_thicknesses(settings: Settings, properties: Labels) -> dict[str, float]:
    given, known = settings.ply_thickness or {}, list(dict.fromkeys(properties))
    if not isinstance(given, dict):
        return dict.fromkeys(known, given)
    for name in given.keys() - known:
        remedy = suggest(name, known) if known[0] else "give one number for all the tests"
        raise InputError(
            f"ply_thickness names '{name}', which is no property in dataset '{settings.data}'; "
            f"{remedy}"
        )
    return given


def _thickness_ratios(data: Dataset, rows: Integers, nominal: float) -> Floats:
    """With no column of plies, the thickness is that of one ply."""
    if "thickness" not in data:
        raise InputError(
            f"ply_thickness is given, but dataset '{data.name}' has no thickness column; add one, "
            "or remove ply_thickness"
        )
    plies = data["plies"][rows] if "plies" in data else 1
    ratio = data["thickness"][rows] / plies / nominal
    if (odd := ~((ratio > 1 / _WIDEST_RATIO) & (ratio < _WIDEST_RATIO))).any():
        first = odd.argmax()
        place, ply = (
            data.place(rows[first]),
            f"{ratio[first] * nominal:.4g} {data.unit('thickness')}",
        )
        if np.isnan(ratio[first]):
            raise InputError(f"{place}: normalising takes its thickness and plies; fill them in")
        raise InputError(
            f"{place}: one ply is {ply.strip()} thick, far from the ply_thickness of {nominal:g}; "
            "check their unit, and the column of plies"
        )
    return ratio


def _require_one_length(data: Dataset, rows: Integers, length: float | None = None) -> None:
    if "length" in data:
        lengths = data["length"][rows]
        usual = length or lengths[0]
        if (other := ~np.isclose(lengths, usual, rtol=1e-6, atol=0)).any():
            raise InputError(
                f"{data.place(rows[other.argmax()])}: its length is not the {usual:g} of like "
                "tests; keep one length with the dataset's key select, or use kind: strength"
            )
