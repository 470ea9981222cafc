"""The mathematics of local zones: arrays and frozen dataclasses in and out."""
