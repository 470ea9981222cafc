from .library import FatigueCurve as FatigueCurve
from .library import daniels_fatigue_limit as daniels_fatigue_limit
from .library import daniels_sequence as daniels_sequence
from .library import fit_fatigue_curve as fit_fatigue_curve
from .load_library import life_factor as life_factor
from .load_library import load_enhancement_factor as load_enhancement_factor
from .load_library import rainflow as rainflow
