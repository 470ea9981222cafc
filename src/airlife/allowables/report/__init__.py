"""The report of an `allowables` study."""
