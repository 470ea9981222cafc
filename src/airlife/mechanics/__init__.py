"""Engineering models that more than one kind of study uses."""
