"""The `detection` key, which the kinds of study that inspect for cracks share."""

from typing import Annotated, Any

from pydantic import Discriminator, Tag

from airlife.core.settings import Fraction, Link, Model, Positive


class DetectionCurve(Model):
    """A chance of detection that rises with crack size as a lognormal distribution function."""

    median_size: Positive
    """The crack size that one inspection in two finds."""
    log_sd: Positive
    """The standard deviation of ln(size): the smaller it is, the steeper the curve."""


def _form(given: Any) -> str:
    return "curve" if isinstance(given, dict | DetectionCurve) else "chance"


# The form is told from the value, so that a mistake gets one message and not one for each form.
Detection = Annotated[
    Annotated[Fraction, Tag("chance")] | Annotated[DetectionCurve, Tag("curve")],
    Discriminator(_form),
]


def _form_or_link(given: Any) -> str:
    linked = isinstance(given, Link) or (isinstance(given, dict) and "study" in given)
    return "link" if linked else _form(given)


LinkedDetection = Annotated[
    Annotated[Fraction, Tag("chance")]
    | Annotated[DetectionCurve, Tag("curve")]
    | Annotated[Link, Tag("link")],
    Discriminator(_form_or_link),
]
