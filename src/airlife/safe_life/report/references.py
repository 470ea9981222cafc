"""The publications that a `safe_life` study may cite, beside the project's sources."""

from airlife.content.life_words import TURNBULL

REFERENCES = TURNBULL | {
    "FAA (2005)": (
        "FAA (2005). Fatigue, fail-safe, and damage tolerance evaluation of metallic structure for "
        "normal, utility, acrobatic, and commuter category airplanes. Advisory Circular 23-13A."
    ),
}
