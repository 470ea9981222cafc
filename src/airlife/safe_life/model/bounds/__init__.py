"""The bounds on life, each in logarithms."""
