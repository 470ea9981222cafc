"""The risk of one part under a schedule of inspections, with its numerical error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate
from airlife.structural_risk.model.part import Part
from airlife.structural_risk.model.scan import scan
from airlife.structural_risk.model.service import Moment, Service
from airlife.structural_risk.model.track import RULES

# The rules are refined until two agree this closely.
TOLERANCE = 0.01
# Two rules can agree by chance, or share an error, so no smaller relative error is claimed.
LEAST_ERROR = 0.006
# About the probability that lies outside the ranges of the quadrature.
RESOLUTION = 1e-15


@dataclass(frozen=True)
class Interval:
    """The flights up to an inspection, or to the end of the life. `found` is at its end."""

    end: int
    peak_flight: int
    peak_sfpof: Estimate
    failed: Estimate
    found: Estimate


@dataclass(frozen=True)
class Assessment:
    """`shares` divides the failures from cracks among SOURCES; it is empty if there are none.

    `sfpof` and `failed` are the curves at `flights`. `rule` is the finer of the rules compared.
    """

    intervals: tuple[Interval, ...]
    shares: tuple[Estimate, ...]
    flights: Floats
    sfpof: Floats
    failed: Floats
    rule: int

    @property
    def inspections(self) -> tuple[int, ...]:
        return tuple(interval.end for interval in self.intervals[:-1])

    @property
    def worst(self) -> Interval:
        return max(self.intervals, key=lambda interval: interval.peak_sfpof.value)

    @property
    def total(self) -> Estimate:
        return self.intervals[-1].failed

    @property
    def peak_flight(self) -> Estimate:
        """The flight of the highest SFPOF. Its error reaches every flight that could rival it."""
        flight, peak = self.worst.peak_flight, self.worst.peak_sfpof
        rivals = self.flights[self.sfpof >= peak.value - peak.error]
        return Estimate(flight, float(np.abs(rivals - flight).max(initial=1.0)))

    @property
    def converged(self) -> bool:
        """Whether the total and every peak within a hundredth of the highest are precise."""
        least = self.worst.peak_sfpof.value / 100
        peaks = (i.peak_sfpof for i in self.intervals if i.peak_sfpof.value >= least)
        return all(
            risk.error <= TOLERANCE * risk.value + 10 * RESOLUTION for risk in (self.total, *peaks)
        )


def assess(part: Part, inspections: Sequence[int], life: int, rule: int = 1) -> Assessment:
    """Inspections follow the flights with these numbers. `rule` is the first to try."""
    assessment = _compare_rules(part, inspections, life, rule)
    if assessment.converged or rule == len(RULES) - 1:
        return assessment
    return assess(part, inspections, life, rule + 1)


def _compare_rules(part: Part, inspections: Sequence[int], life: int, rule: int) -> Assessment:
    """The coarser rule draws the curve, and the finer repeats every figure that is stated."""
    coarse, fine = (Service(part, RULES[index], life) for index in (rule - 1, rule))
    curve: list[Moment] = []
    intervals = []
    for end in (*inspections, life):
        moments = scan(coarse, end)
        rough_peak, rough_end = max(moments[::-1], key=lambda moment: moment.sfpof), moments[-1]
        peak, last = fine.at(rough_peak.flight), fine.at(end)
        curve += [{peak.flight: peak, end: last}.get(moment.flight, moment) for moment in moments]
        intervals.append(
            Interval(
                end,
                int(peak.flight),
                _estimate(peak.sfpof, rough_peak.sfpof),
                _estimate(last.failed, rough_end.failed),
                _estimate(last.found, rough_end.found),
            )
        )
        if end < life:
            coarse.inspect(end)
            fine.inspect(end)
    flights, sfpof, failed = np.array(
        [(moment.flight, moment.sfpof, moment.failed) for moment in curve]
    ).T
    return Assessment(
        tuple(intervals), _shares(last, rough_end, rule), flights, sfpof, failed, rule
    )


def _estimate(fine: float, coarse: float) -> Estimate:
    return Estimate(fine, max(abs(fine - coarse), LEAST_ERROR * fine) + RESOLUTION)


def _shares(fine: Moment, coarse: Moment, rule: int) -> tuple[Estimate, ...]:
    failures = np.array([fine.cracked_through, coarse.cracked_through])
    totals = failures.sum(axis=1, keepdims=True)
    if totals.min() < RESOLUTION:
        return ()
    shares, rough = failures / totals
    errors = np.abs(shares - rough) + RULES[rule].bounded * (shares > 0) * (shares < 1)
    return tuple(Estimate(*pair) for pair in zip(shares.tolist(), errors.tolist(), strict=True))
