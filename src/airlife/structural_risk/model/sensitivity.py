"""How the risk under a fixed schedule answers to each input, and to the doubt about it."""

from dataclasses import dataclass
from functools import partial

from airlife.stats.estimate import Estimate
from airlife.structural_risk.model import changes
from airlife.structural_risk.model.assessment import RESOLUTION, Assessment
from airlife.structural_risk.model.scan import scan
from airlife.structural_risk.model.service import Solver


@dataclass(frozen=True)
class Factors:
    """What a change multiplies the fleet's risk and the peak SFPOF by."""

    total: Estimate
    peak: Estimate


def sensitivities(solver: Solver, assessment: Assessment) -> dict[str, Factors]:
    """For each input that the structure has, made worse by `changes.STEP`."""
    structure = solver.structure
    every = changes.PART_CHANGES | (changes.INSPECTION_CHANGES if assessment.inspections else {})
    parts = [part for each in structure.locations for part in (each.part, *each.part.repaired)]
    own = {name: change for name, change in every.items() if any(change(p) is not p for p in parts)}
    return _factors(solver, assessment, own)


def without_doubt(solver: Solver, assessment: Assessment) -> dict[str, Factors]:
    """For each uncertain input, taken as known while the others stay uncertain."""
    sources = solver.structure.sources()
    own = {source: partial(changes.known, sources=[source]) for source in sources}
    return _factors(solver, assessment, dict(own))


def _factors(
    solver: Solver, assessment: Assessment, each: dict[str, changes.Change]
) -> dict[str, Factors]:
    stated = assessment.total, assessment.worst.peak_sfpof
    if not each or min(risk.value for risk in stated) < 100 * RESOLUTION * solver.structure.parts:
        return {}
    base, factors = _probe(solver, assessment), {}
    for name, change in each.items():
        changed = _probe(Solver(solver.structure.changed(change)), assessment)
        factors[name] = Factors(
            *(
                Estimate(new / old, 2 * new / old * risk.error / risk.value)
                for new, old, risk in zip(changed, base, stated, strict=True)
            )
        )
    return factors


def _probe(solver: Solver, assessment: Assessment) -> tuple[float, float]:
    """The fleet's risk and the peak SFPOF, by the coarser rule.

    Only an interval that matters, and did not peak at its end, is searched again.
    """
    service, peak = solver.service(assessment.rule - 1), 0.0
    least = assessment.worst.peak_sfpof.value / 10
    for index, interval in enumerate(assessment.intervals):
        end, inspected = interval.end, interval.end < solver.life
        moments = [last := service.closing(end) if inspected else service.at(end)]
        if index >= assessment.past:
            if interval.peak_flight < end and interval.peak_sfpof.value > least:
                moments = scan(service, end)
            peak = max(peak, *(moment.sfpof for moment in moments))
        if inspected:
            service.inspect(end)
    return last.fleet_failed, peak
