"""A `structural_risk` study in words, tables and figures."""
