"""Errors that are shown to the user as a line of text, never as a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class AirlifeError(ValueError):
    """A question that cannot be answered. The message names the cause and the remedy."""


class InputError(AirlifeError):
    """A file, row, key or argument is wrong."""


class NoEstimateError(AirlifeError):
    """The input is valid, but the estimate does not exist or could not be found."""


@contextmanager
def attempt(what: str, reasons: dict[str, str]) -> Iterator[None]:
    """Carry on past an estimate that does not exist, and keep the reason under `what`."""
    try:
        yield
    except NoEstimateError as error:
        reasons[what] = str(error)


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest choice, or else all of them."""
    names = list(choices)
    if nearest := get_close_matches(word.lower(), names, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(names)}" if names else "none is defined"
