"""What a `detection` study gives to those that name it: the governing curve, with its doubt."""

from airlife.detection.stages import Outcome
from airlife.mechanics.detection_link import UncertainPod


def hand_over(outcome: Outcome) -> UncertainPod:
    programme = outcome.estimates.programme
    return UncertainPod.fitted(programme.trials, outcome.decision.answer.fit.model, programme.unit)
