"""A `forecast` study's part of the report."""
