"""What a `safe_life` study gives to another: its governing law, with the uncertainty of the fit."""

from airlife.errors import InputError
from airlife.mechanics.initiation import InitiationLife, initiation_life
from airlife.safe_life.inputs import requirement_of
from airlife.safe_life.stages import Outcome
from airlife.stats.laws import DEFAULT_FLEXURE, Flexed


def hand_over(outcome: Outcome) -> InitiationLife:
    settings, estimates, name = outcome.settings, outcome.estimates, outcome.decision.governing
    if estimates.sample is None:
        raise InputError(
            f"the study '{outcome.study.name}' only plans a test, and so has no life to hand on; "
            "give it data"
        )
    distribution = estimates.candidates[name].distribution
    law = distribution.law
    return initiation_life(
        estimates.sample,
        name,
        estimates.unit,
        law.flexure if isinstance(law, Flexed) else DEFAULT_FLEXURE,
        distribution.known_scale,
        requirement_of(settings).share,
    )
