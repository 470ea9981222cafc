"""How the risk under a fixed schedule answers to each input, and to the doubt about it."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from airlife.stats.estimate import Estimate
from airlife.structural_risk.model import changes
from airlife.structural_risk.model.assessment import RESOLUTION, Assessment
from airlife.structural_risk.model.part import Structure
from airlife.structural_risk.model.scan import scan
from airlife.structural_risk.model.service import Solver
from airlife.structural_risk.model.track import RULES

# The errors of shorter tables and looser bounds all but cancel in a ratio.
QUICK_RULES = [replace(rule, sizes=rule.sizes // 3, bounded=10 * rule.bounded) for rule in RULES]


@dataclass(frozen=True)
class Factors:
    """What a change multiplies the fleet's risk and the peak SFPOF by."""

    total: Estimate
    peak: Estimate


def sensitivities(structure: Structure, assessment: Assessment) -> dict[str, Factors]:
    """The factors on the risk when each input in turn is made worse by `changes.STEP`."""
    every = changes.PART_CHANGES | (changes.INSPECTION_CHANGES if assessment.inspections else {})
    parts = [part for each in structure.locations for part in (each.part, *each.part.repaired)]
    own = {name: change for name, change in every.items() if any(change(p) is not p for p in parts)}
    return factors_of(structure, assessment, own)


def without_doubt(structure: Structure, assessment: Assessment) -> dict[str, Factors]:
    """The factors on the risk when each uncertain input in turn is taken as known."""
    sources = structure.sources()
    own = {source: partial(changes.known, sources=[source]) for source in sources}
    return factors_of(structure, assessment, dict(own))


def factors_of(
    structure: Structure, assessment: Assessment, each: dict[str, changes.Change]
) -> dict[str, Factors]:
    """The factors of each change; none if the risks are too small to be resolved."""
    stated = assessment.intervals[-1].failed, assessment.worst.peak_sfpof
    if not each or min(risk.value for risk in stated) < 100 * RESOLUTION * structure.parts:
        return {}
    base, factors = _probe(structure, assessment), {}
    for name, change in each.items():
        changed = _probe(structure.changed(change), assessment)
        factors[name] = Factors(
            *(
                Estimate(new / old, 2 * new / old * risk.error / risk.value)
                for new, old, risk in zip(changed, base, stated, strict=True)
            )
        )
    return factors


def _probe(structure: Structure, assessment: Assessment) -> tuple[float, float]:
    """The fleet's risk and the peak SFPOF, by the coarser rule.

    Only an interval that matters, and did not peak at its end, is searched again.
    """
    service, peak = Solver(structure, QUICK_RULES).service(assessment.coarse_rules), 0.0
    least = assessment.worst.peak_sfpof.value / 10
    # Closed like the others, a last interval of their length repeats their integrals.
    gaps = [b - a for a, b in pairwise((*assessment.inspections, structure.life))]
    equal = len(gaps) > 1 and len(set(gaps)) == 1
    for index, interval in enumerate(assessment.intervals):
        end, inspected = interval.end, interval.end < structure.life
        moments = [last := service.closing(end) if inspected or equal else service.at(end)]
        if index >= assessment.past:
            if interval.peak_flight < end and interval.peak_sfpof.value > least:
                moments = scan(service, end)
            peak = max(peak, *(moment.sfpof for moment in moments))
        if inspected:
            service.inspect(end)
    return last.fleet_failed, peak
