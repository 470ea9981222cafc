"""One part's place in an aircraft, followed through its inspections and repairs."""

from dataclasses import dataclass

import numpy as np

from airlife.errors import NoEstimateError
from airlife.structural_risk.model.cohorts import Cohort, Flawed, install
from airlife.structural_risk.model.part import Part
from airlife.structural_risk.model.quadrature import Shares, integrate
from airlife.structural_risk.model.track import Rule, Track

SOURCES = ("initial flaws", "initiation", "repairs")
# Below this chance of survival, a risk that is conditional on it means nothing.
LEAST_SURVIVAL = 1e-7


@dataclass(frozen=True)
class Moment:
    """The end of a flight.

    `sfpof` is the single-flight probability of failure: the chance of failure in this flight for
    a part that began it, or 1 if next to none did.
    `failed` is the chance of failure so far, and `found` that of a find if it is inspected now.
    `cracked_through` is the chance of failure so far from each of SOURCES, overloads aside.
    """

    flight: float
    sfpof: float
    failed: float
    found: float
    cracked_through: tuple[float, ...]


class Service:
    """Each repair installs a share of new parts, which are followed as cohorts of their own.

    Loads that would break an intact part come independently of all else, so they are left out of
    the cohorts and multiplied in at the end.
    """

    def __init__(self, part: Part, rule: Rule, life: int) -> None:
        self._part, self._rule = part, rule
        self._track = Track(part, rule, life)
        self._overload = part.overload_rate
        self._cohorts, self._sound = install(part.origins, self._track, 0, 1.0)
        self._failed = np.zeros(len(SOURCES))
        self._moments: dict[float, tuple[Moment, float]] = {}
        self.inspections: list[int] = []

    @property
    def last_inspection(self) -> int:
        return self.inspections[-1] if self.inspections else 0

    def at(self, flight: float) -> Moment:
        """For a flight after the last inspection, with none in between."""
        if flight not in self._moments:
            self._moments[flight] = self._integrate(flight)
        return self._moments[flight][0]

    def arrivals(self, end: int, within: float) -> set[int]:
        """The flights up to `end` at which a cohort's cracks fail within so many of each other."""
        flights = set()
        for cohort in self._cohorts:
            # The smallest flaws end their cohort abruptly, however much the others scatter.
            for scores in (cohort.centre(end), np.full(2, cohort.scores(end)[0])):
                ages, times = cohort.start(scores)
                growth = np.maximum(self._track.failing_ages[:, None] - ages, 0.0)
                arrival = times + growth
                spread = np.ptp(arrival, axis=1) + self._part.rate_log_sd * growth[:, 0]
                flights |= set(np.ceil(arrival.mean(axis=1)[spread < within]).tolist())
        return {int(flight) for flight in flights if self.last_inspection < flight <= end}

    def inspect(self, flight: int) -> None:
        """Inspect after this flight, and repair what is found."""
        self._failed = np.array(self.at(flight).cracked_through)
        found = self._moments[flight][1]
        sound = found
        if self._part.repair and found:
            repaired, sound = install(self._part.repair, self._track, flight, found)
            self._cohorts += repaired
        self._sound += sound
        self.inspections.append(flight)
        self._moments = {}

    def _integrate(self, flight: float) -> tuple[Moment, float]:
        total, failed = Shares(self._sound, 0.0, 0.0, 0.0), self._failed.copy()
        for cohort in self._cohorts:
            seen = [time for time in self.inspections if time > cohort.installed]
            shares = integrate(
                cohort, self._track, self._part.rate_log_sd, seen, flight, self._rule, total
            )
            total = Shares(*np.add(total, shares).tolist())
            failed[_source(cohort)] += shares.failed
        if np.isnan(total).any():
            raise NoEstimateError(
                f"the risk of flight {flight:g} could not be computed; check the inputs' units"
            )
        flying, failing, found, _ = total
        spared = float(np.exp(-self._overload * flight))
        sfpof = _or_overload(failing / flying, self._overload) if flying > LEAST_SURVIVAL else 1.0
        so_far = _or_overload(failed.sum(), self._overload * flight)
        return Moment(flight, sfpof, so_far, found * spared, tuple(failed.tolist())), found


def _source(cohort: Cohort) -> int:
    if cohort.installed:
        return SOURCES.index("repairs")
    return SOURCES.index("initial flaws" if isinstance(cohort, Flawed) else "initiation")


def _or_overload(chance: float, overloads: float) -> float:
    return min(1.0, float(chance * np.exp(-overloads) - np.expm1(-overloads)))
