"""The commands `verify` and `diff`, and the reading of a finished results folder."""
