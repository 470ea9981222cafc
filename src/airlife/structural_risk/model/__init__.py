"""The mathematics of probabilistic damage tolerance: from EIFS, growth, loads and POD to SFPOF."""
