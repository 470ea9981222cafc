"""A `bundle` study's part of the report."""
