"""The texts of the warnings that every study of lives shares."""

import numpy as np

from airlife.content.numbers import number, up, with_unit
from airlife.content.words import listed
from airlife.core.dataset import Dataset
from airlife.stats.extremes import LONGEST
from airlife.stats.modes import Modes
from airlife.stats.outliers import Unexplained


def unexplained_crack(found: Unexplained, data: Dataset, unit: str) -> str:
    """The question on cracks that the others cannot explain, with the row that it concerns."""
    age, place = with_unit(number(np.exp(found.log_life), 6), unit), ""
    if "life" in data:
        same = np.isclose(np.log(data["life"]), found.log_life, rtol=0, atol=1e-12)
        own = data["runout"] == (not found.cracks)
        place = "".join(f" ({data.place(row)})" for row in np.flatnonzero(same & own)[:1])
    which = f"The {'crack' if found.cracks else 'runout'} at {age}{place} is"
    if found.cracks > 1:
        which = f"The {found.cracks} cracks up to {age}{place} are"
    chance = "< 1e−9" if found.p_value < 1e-9 else f"= {up(found.p_value, 1)}"
    return (
        f"{which} too {'early' if found.early else 'late'} for the others to explain (p {chance}). "
        "One law is fitted to all, so the answer may be far out. Check the record; if the cause "
        "differs, add a column failure_mode."
    )


def extreme_record(record: str, effect: str, otherwise: str) -> str:
    """The caution that one record has this good `effect`, with the answer `otherwise`."""
    if record == LONGEST:
        return (
            f"The longest life {effect}: without it, the answer would be {otherwise}. Check its "
            "record, and that this part is like the others."
        )
    return (
        f"The earliest crack flattens the fitted law, and so {effect}. Were it later, or of "
        f"another cause, the answer could be {otherwise}. Check its record; if the cause differs, "
        "add a column failure_mode."
    )


def competing_modes(modes: Modes) -> str:
    """The caution that modes differ, with what is assumed of them."""
    names = listed((mode.name for mode in modes.apart), 3)
    text = (
        f"The failure modes {names} come at different ages, so they are fitted apart and compete."
    )
    if any(mode.constant_rate for mode in modes.apart):
        text += " The earliest has too few cracks to fit, so its rate is assumed constant with age."
    return f"{text} To study one mode alone, set failure_mode."
