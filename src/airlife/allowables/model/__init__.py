"""The mathematics of `allowables`, beyond that of one condition in `stats.handbook`."""
