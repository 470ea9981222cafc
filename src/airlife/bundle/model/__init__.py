"""The mathematics of bundles. It knows no config, file, wording or plot."""
