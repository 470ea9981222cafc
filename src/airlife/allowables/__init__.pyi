from .library import design_allowables as design_allowables
from .library import equivalency_factors as equivalency_factors
from .library import flow_confidence as flow_confidence
from .library import modulus_equivalency as modulus_equivalency
from .library import strength_equivalency as strength_equivalency
