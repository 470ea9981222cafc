"""The rule that turns an estimate into a schedule, and its risk in the worst case."""
