from .library import faa_scatter_factor as faa_scatter_factor
from .library import fit_lives as fit_lives
from .library import nominate_life as nominate_life
from .library import required_test_time as required_test_time
from .library import scatter_factor as scatter_factor
