"""From tested cracks to the law of a crack in service."""
