"""The publications that the report cites, beside the project's sources."""

REFERENCES: dict[str, str] = {}
