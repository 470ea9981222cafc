"""Work a report's equation as a checker would, from the printed numbers alone."""

import math
import re

from scipy import stats

_SIGNS = str.maketrans({"−": "-", "×": "*", "^": "**", "√": "sqrt", "Φ": "normal"})
_FUNCTIONS = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "normal": stats.norm.cdf}


def by_hand(equation):
    left = re.sub(r"(?<=\d),(?=\d{3})", "", equation.worked.split(" = ")[0])
    return eval(left.translate(_SIGNS), {"__builtins__": {}}, _FUNCTIONS)
