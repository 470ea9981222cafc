"""What every stage of a study is given."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.settings import StudySettings

SettingsT = TypeVar("SettingsT", bound=StudySettings, covariant=True)


@dataclass(frozen=True)
class Study(Generic[SettingsT]):
    name: str
    settings: SettingsT
    datasets: Mapping[str, Dataset]
    seed: int

    def rng(self, purpose: str) -> np.random.Generator:
        """A random stream fixed by the project's seed, the study's name and its purpose."""
        digest = hashlib.sha256(f"{self.seed}/{self.name}/{purpose}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest[:16]))
