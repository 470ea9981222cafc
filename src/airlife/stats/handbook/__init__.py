"""The statistics of CMH-17, volume 1, chapter 8, for the strengths of one test condition.

Most functions take `rows`: one sample a row, so that a simulation runs the same code as a study.
"""
