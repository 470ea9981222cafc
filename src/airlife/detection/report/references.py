"""The publications that a `detection` study cites."""

REFERENCES = {
    "MIL-HDBK-1823A (2009)": (
        "MIL-HDBK-1823A (2009). Nondestructive evaluation system reliability assessment. "
        "US Department of Defense."
    ),
}
