"""What the pipeline asks of a kind of study. Each Protocol is satisfied by one of its modules.

The modules stay apart because a job's fingerprint follows its imports: a change of wording must
not rerun the fits. `airlife/conformance.py` has mypy hold every kind to them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from airlife.core.findings import Finding
from airlife.core.settings import StudySettings
from airlife.core.study import Study
from airlife.core.tally import Tally

SettingsT = TypeVar("SettingsT", bound=StudySettings)
EstimatesT = TypeVar("EstimatesT")
ComparisonT = TypeVar("ComparisonT")
DecisionT = TypeVar("DecisionT")
SettingsT_contra = TypeVar("SettingsT_contra", bound=StudySettings, contravariant=True)
SectionT_co = TypeVar("SectionT_co", covariant=True)


@dataclass(frozen=True)
class Outcome(Generic[SettingsT, EstimatesT, ComparisonT, DecisionT]):
    """A study with the results of its three stages."""

    study: Study[SettingsT]
    estimates: EstimatesT
    comparison: ComparisonT
    decision: DecisionT

    @property
    def settings(self) -> SettingsT:
        return self.study.settings


class StagesModule(Protocol[SettingsT_contra, EstimatesT, ComparisonT, DecisionT]):
    """`<kind>/stages.py`. Each stage returns a frozen dataclass that `storage.store` can save."""

    Estimates: type[EstimatesT]
    Comparison: type[ComparisonT]
    Decision: type[DecisionT]

    def estimate(self, study: Study[SettingsT_contra]) -> EstimatesT: ...

    def compare(self, study: Study[SettingsT_contra], estimates: EstimatesT) -> ComparisonT: ...

    def decide(
        self, study: Study[SettingsT_contra], estimates: EstimatesT, comparison: ComparisonT
    ) -> DecisionT: ...


class FindingsModule(Protocol[SettingsT, EstimatesT, ComparisonT, DecisionT]):
    """`<kind>/findings.py`."""

    def findings(
        self, outcome: Outcome[SettingsT, EstimatesT, ComparisonT, DecisionT]
    ) -> Iterable[Finding]: ...


class SectionModule(Protocol[SettingsT, EstimatesT, ComparisonT, DecisionT, SectionT_co]):
    """`<kind>/report/section.py`. The result is a `Section`, which belongs to a layer above."""

    def describe(
        self, outcome: Outcome[SettingsT, EstimatesT, ComparisonT, DecisionT]
    ) -> SectionT_co: ...


class HandoverModule(Protocol[SettingsT, EstimatesT, ComparisonT, DecisionT]):
    """`<kind>/handover.py`, in a kind whose result another study can take.

    The result is a frozen dataclass from a layer below the kinds, since both must know it.
    """

    def hand_over(
        self, outcome: Outcome[SettingsT, EstimatesT, ComparisonT, DecisionT]
    ) -> object: ...


class CheckModule(Protocol[SettingsT, EstimatesT, ComparisonT, DecisionT]):
    """`<kind>/check.py`."""

    def simulate(
        self,
        outcome: Outcome[SettingsT, EstimatesT, ComparisonT, DecisionT],
        rng: np.random.Generator,
        trials: int,
    ) -> Iterable[Tally]: ...
