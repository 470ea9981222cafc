"""A stored duration as the text that a clock would show."""

from datetime import timedelta


def as_clock(duration: timedelta) -> str:
    """Hours, minutes and seconds, as in 12345:30:00."""
    minutes, seconds = divmod(round(abs(duration).total_seconds(), 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    sign = "-" * (duration < timedelta(0))
    return f"{sign}{hours}:{minutes:02}:{seconds:06.3f}".removesuffix(".000")
