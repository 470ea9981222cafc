"""The A- and B-basis of one sample, as `strength` and `bundle` take them.

They are the lowest of the flow of CMH-17 and of each distribution that the tests allow. The flow
alone takes the normal distribution first, which overstates the A-basis of Weibull strengths.
"""
