"""The words, tables and figures of a `local_zones` study."""
