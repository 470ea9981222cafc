"""The wording, tables and figures of a `fatigue` study."""
