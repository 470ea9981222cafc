"""The report of a `strength` study."""
