"""A detection study's part of the report."""
