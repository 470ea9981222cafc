"""What a `safe_life` study gives to another: its governing law, with the uncertainty of the fit."""

from airlife.errors import NoEstimateError
from airlife.mechanics.initiation import InitiationLife, initiation_life
from airlife.safe_life.inputs import requirement_of
from airlife.safe_life.stages import Outcome
from airlife.stats.laws import DEFAULT_FLEXURE, Flexed


def hand_over(outcome: Outcome) -> InitiationLife | None:
    """None if there is no such law, as in a planned test. Only a study that links to it fails."""
    estimates, name = outcome.estimates, outcome.decision.governing
    if estimates.sample is None:
        return None
    distribution = estimates.candidates[name].distribution
    law = distribution.law
    try:
        return initiation_life(
            estimates.sample,
            name,
            estimates.unit,
            law.flexure if isinstance(law, Flexed) else DEFAULT_FLEXURE,
            distribution.known_scale,
            requirement_of(outcome.settings).share,
        )
    except NoEstimateError:
        return None
