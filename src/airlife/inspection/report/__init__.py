"""The tables, figures and words of an `inspection` study in the report."""
