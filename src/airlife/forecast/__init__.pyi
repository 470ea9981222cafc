from .library import forecast_cracks as forecast_cracks
