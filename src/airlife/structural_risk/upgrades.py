"""Results that a release computed wrongly."""

from collections.abc import Mapping
from typing import Any

from airlife.core.corrections import Correction


def _fits_initiation(settings: Mapping[str, Any]) -> bool:
    makes = (settings, settings.get("repair"))
    return any((m.get("initiation") or {}).get("data") for m in makes if isinstance(m, Mapping))


def _has_geometry_table(settings: Mapping[str, Any]) -> bool:
    return isinstance(settings.get("geometry_factor"), Mapping)


_RISKS = ("*risk*", "failure_probability", "*_share", "*_time", "cracks_found", "limit_*")
_RESULTS = (*_RISKS, "planned_inspections", "check_disagrees")

CORRECTIONS = (
    Correction(
        name="initiation_error",
        why=(
            "An initiation life fitted to data was taken as known, which with few tests "
            "understated the risk many times over. Every risk is now averaged over the fit's error."
        ),
        old_value="`failure_probability` and `peak_flight_risk` of the case `plug-in`",
        quantities=_RESULTS,
        applies=_fits_initiation,
    ),
    Correction(
        name="geometry_table",
        why=(
            "Flaws below a geometry table's first size were made that large, and a column headed "
            "as K / stress was read as the factor Y. Flaws now keep their size, and such a column "
            "is read as its header says."
        ),
        old_value="`geometry_factor.form: factor`, for the header",
        quantities=_RESULTS,
        applies=_has_geometry_table,
    ),
    Correction(
        name="quadrature_nodes",
        why=(
            "The quadrature leaves out cracks that can do no harm. Risks move within their stated "
            "errors, which the claims of the independent check do not carry."
        ),
        old_value="",
        quantities=("claimed_risk",),
    ),
)
