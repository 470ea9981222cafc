"""The mathematics of series models and of allowables."""
