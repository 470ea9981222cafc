from .library import demonstrated_pod as demonstrated_pod
from .library import fit_hit_miss as fit_hit_miss
from .library import fit_signal as fit_signal
