"""What every stage of a study is given."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.settings import StudySettings
from airlife.errors import InputError

SettingsT = TypeVar("SettingsT", bound=StudySettings, covariant=True)
_Handed = TypeVar("_Handed")


@dataclass(frozen=True)
class Study(Generic[SettingsT]):
    name: str
    settings: SettingsT
    datasets: Mapping[str, Dataset]
    seed: int
    links: Mapping[str, object] = field(default_factory=dict)

    def linked(self, study: str, expected: type[_Handed]) -> _Handed:
        """What another study hands over: its estimate, with the uncertainty and the units."""
        if not isinstance(handed := self.links[study], expected):
            raise InputError(f"the study '{study}' gives no result that this one can use")
        return handed

    def rng(self, purpose: str) -> np.random.Generator:
        """A random stream fixed by the project's seed, the study's name and its purpose."""
        digest = hashlib.sha256(f"{self.seed}/{self.name}/{purpose}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest[:16]))
