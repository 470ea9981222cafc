"""The results folder: its layout, its files and their formats."""
