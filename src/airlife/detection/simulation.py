"""Plain detection trials, drawn from the line that the report prints and not from its curve."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from airlife.mechanics.detection_trials import DetectionTrials, PodModel


@dataclass(frozen=True)
class Truth:
    """A flaw gives intercept + slope × x plus noise, and is found if that passes a level.

    For hits and misses the noise is the link's and the level 0, and a share 1 − `ceiling` of the
    flaws is overlooked whatever they give.
    """

    model: PodModel
    intercept: float
    slope: float
    signal_sd: float
    ceiling: float

    def a90(self, design: DetectionTrials) -> float:
        if (share := 0.9 / self.ceiling) >= 1:
            return math.inf
        logistic = self.model.link == "logit"
        margin = math.log(share / (1 - share)) if logistic else NormalDist().inv_cdf(share)
        if design.limits:
            level = design.limits.threshold
            margin = margin * self.signal_sd + (math.log(level) if self.model.log_signal else level)
        x = (margin - self.intercept) / self.slope
        return math.exp(x) if self.model.log_size else x

    def trials(
        self, design: DetectionTrials, rng: np.random.Generator, count: int
    ) -> DetectionTrials:
        """So many programmes on the design's flaws. All looks at a flaw agree: the worst case."""
        x = np.log(design.size) if self.model.log_size else design.size
        shape, line = (count, design.flaws), self.intercept + self.slope * x
        draw = rng.logistic if self.model.link == "logit" else rng.normal
        noise = draw(size=shape)[:, design.flaw]
        if design.limits is None:
            attended = (rng.random(shape) < self.ceiling)[:, design.flaw]
            return replace(design, response=(attended & (line + noise > 0)).astype(float))
        signal = line + self.signal_sd * noise
        signal = np.exp(signal) if self.model.log_signal else signal
        limits = design.limits
        return replace(design, response=np.clip(signal, limits.floor, limits.saturation))
