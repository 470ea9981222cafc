"""Tell sites named for their place from sites named for their turn in cracking.

Tables often list "first crack" and "second crack". Such sites differ in mean and are correlated
(0.467, Turko 2013, eq. 3.23) merely because they were sorted, so they must be treated as one kind.
"""

import re

import numpy as np

from airlife.local_zones.model.sites import Labels, Sites
from airlife.stats.arrays import Floats, Integers

# The log-likelihood by which unequal means must explain a fixed order better than sorting does.
_DECISIVE = 3.0
_LARGEST_TABLE = 5e6


def sorted_families(sites: Sites, insist: bool = False) -> tuple[Integers, ...]:
    """Each family of sites that is named in order of cracking, as site codes, earliest first.

    A family is all the sites of a kind, or else those whose names differ only in a number. With
    `insist`, it is enough that they crack in one order on every specimen.
    """
    if len(sites.specimen) < 2 or len(sites.specimen) * len(sites.site) > _LARGEST_TABLE:
        return ()
    table = sites.table(sites.log_life + 1e-9 * sites.runout)
    cracked = sites.table((~sites.runout).astype(float)) == 1
    stems = Labels.of(re.sub(r"\d+", "", name) for name in sites.site.names)
    free = np.ones(len(sites.site), dtype=bool)
    families = []
    for rows in sites.kind.rows():
        members = np.unique(sites.site.codes[rows])
        for family in (members, *(members[part] for part in stems.where(members).rows())):
            if len(family) > 1 and free[family].all():
                family = family[_usual_order(table[:, family])]
                gaps = np.diff(table[:, family], axis=1)
                seen = np.where(cracked[:, family[1:]], gaps, np.nan)
                if _in_one_order(gaps) and (insist or not _means_explain(seen)):
                    families.append(family)
                    free[family] = False
    return tuple(families)


def family_labels(site: Labels, families: tuple[Integers, ...]) -> Labels:
    """The sites' own labels, with one label for each sorted family."""
    names = np.array(site.names, dtype=object)
    for family in families:
        names[family] = f"{site.names[family[0]]} to {site.names[family[-1]]}"
    return Labels.of(names[site.codes])


def _usual_order(table: Floats) -> Integers:
    """By mean place in the order of cracking; a missing site comes last."""
    places = np.argsort(np.argsort(table, axis=1, kind="stable"), axis=1)
    return np.argsort(places.mean(axis=0), kind="stable")


def _in_one_order(gaps: Floats) -> bool:
    shared = np.count_nonzero(~np.isnan(gaps), axis=0)
    return bool(shared.min() >= 1 and shared.max() >= 2 and not np.any(gaps < 0))


def _means_explain(gaps: Floats) -> bool:
    """Sorting leaves half-normal gaps, many near zero; unequal means leave normal ones."""
    support = 0.0
    for column in gaps.T:
        seen = column[~np.isnan(column)]
        if len(seen) > 2 and seen.std() > 0:
            support += len(seen) * np.log(np.sqrt(np.mean(seen**2)) / (2 * seen.std(ddof=1))) - 1
    return support > _DECISIVE
