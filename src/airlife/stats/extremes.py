"""The two records that most flatten a fitted law, and so can improve an answer at high ages."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from airlife.stats.censored import Sample
from airlife.stats.modes import of_mode

FIRST, LONGEST = "earliest crack", "longest life"
# Each is named if it improves an answer by this factor. A long life is good news, and may do more.
NAMED_GAIN = {FIRST: 1.05, LONGEST: 1.25}


def without_extremes(sample: Sample) -> Iterator[tuple[str, Sample]]:
    """The merged sample with one of these records set aside, and which one that is.

    The earliest crack is moved to the age of the next, and is also given another cause. The longest
    life is left out. A record that several parts share is not in doubt.
    """
    cracked, rows = np.flatnonzero(~sample.runout), np.arange(len(sample.values))
    if len(cracked) < 2:
        return
    if sample.count[cracked[0]] == 1:
        first, both = rows == cracked[0], cracked[:2]
        later = replace(sample, values=np.where(first, sample.values[both].max(), sample.values))
        if sample.clear is not None:
            later = replace(later, clear=np.where(first, sample.clear[both].max(), sample.clear))
        yield FIRST, later.merged()
        yield FIRST, of_mode(sample, ~first)
    if sample.count[-1] == 1:
        yield LONGEST, sample.rows(rows[:-1])
