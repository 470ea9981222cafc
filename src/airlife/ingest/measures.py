"""Which measure of a cycle or a crack a header names. Two measures must never share a column."""

import re
import unicodedata

from airlife.ingest.types import Column

# The first that fits is taken. Underscores have become spaces, and Δ has become δ.
_SYMBOL = r"\b(s|σ|sigma|sig|f|p|τ|tau) ?"
_OF_STRESS = {
    "range": rf"range|\b(δ|delta ?)(s|σ|sigma|f|p|τ|stress)|{_SYMBOL}r\b|schwingbreite|étendue"
    r"|размах|rango|范围|double amplitude|\b2 ?(s|σ) ?a\b|peak.to.(peak|valley)",
    "amplitude": rf"ampl|\bamp\b|alternating|\balt\b|{_SYMBOL}(a|а|alt)\b|ausschlag|амплитуд|幅|±",
    "minimum": rf"\bmin|{_SYMBOL}min|valley|unterspannung|мин|最小",
    "maximum": rf"\bmax|{_SYMBOL}max|oberspannung|макс|最大",
    "peak": r"peak",
    "mean": rf"\bmean|{_SYMBOL}(m|mean)\b|mittel|moyenne|средн|平均",
}
_OF_CRACK = {
    "half length": r"half|halb|demi|semi|полу",
    "whole length": r"total|whole|\bfull|\b2 ?[ac]\b|tip.to.tip|gesamt|overall",
    "depth": r"depth|tiefe|profondeur|глубина",
}
_OF_STRENGTH = {"normalised value": r"normali[sz]ed", "measured value": r"measured"}


def measure_in(header: str, column: Column) -> str:
    """Empty if the header does not say, or if the column has only one measure."""
    text = unicodedata.normalize("NFKC", header).replace("∆", "δ").replace("_", " ").casefold()
    patterns = _OF_CRACK if column.name == "crack_length" else {}
    if column.holds == "stress" and column.name.endswith(("stress", "amplitude")):
        patterns = _OF_STRESS
    elif column.name == "strength":
        patterns = _OF_STRENGTH
    return next((name for name, pattern in patterns.items() if re.search(pattern, text)), "")
