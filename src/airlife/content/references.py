"""Full references, each under the words by which the text cites it."""

from collections.abc import Iterable, Mapping

SOURCES = {
    "Paramonov, Kuznetsov and Kleinhofs (2011)": (
        "Paramonov, Yu., Kuznetsov, A. and Kleinhofs, M. (2011). Reliability of fatigue-prone "
        "airframes and composite materials. Riga Technical University. "
        "ISBN 978-9934-10-118-2."
    ),
    "Paramonov and Kuznetsov (2009)": (
        "Paramonov, Yu. and Kuznetsov, A. (2009). Reliability of fatigue-prone airframe. "
        "Inspection program control. Transport and Telecommunication 10(2), 16–25."
    ),
    "Paramonova (2005)": (
        "Paramonova, A. (2005). Modelling of durability of composite material. Abstract of "
        "doctoral thesis, Riga Technical University."
    ),
    "Turko (2013)": (
        "Turko, V. (2013). The aircraft vehicle's fatigue cracks early detection and inspection "
        "methods outlook during bench tests. Doctoral thesis, Riga Technical University."
    ),
    "Whittaker and Saunders (1976)": (
        "Whittaker, I. C. and Saunders, S. C. (1976). Further development of reliability analysis "
        "application to structural fatigue evaluation. AFML-TR-75-191, Air Force Materials "
        "Laboratory."
    ),
}


def cited_in(texts: Iterable[str], others: Mapping[str, str]) -> list[str]:
    """The references, among the sources and a kind's `others`, that the `texts` cite."""
    whole = "\n".join(texts)
    return sorted(full for short, full in {**SOURCES, **others}.items() if short in whole)
