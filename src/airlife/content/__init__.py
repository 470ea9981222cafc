"""What a report is made of: blocks, numbers, words and the one style of figures."""
