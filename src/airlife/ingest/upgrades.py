"""Files that a release read wrongly. Each entry's `applies` is given a dataset's settings."""

from airlife.core.corrections import Correction

CORRECTIONS: tuple[Correction, ...] = ()
