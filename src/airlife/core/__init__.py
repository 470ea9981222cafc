"""The contract of a kind of study, and what passes through it: findings, warnings, tallies."""
