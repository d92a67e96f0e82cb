"""The two numbers that are fitted to real earthquakes, and how well the losses then match them.

`python -m tests.benchmarks.hindcast` measures all of these, and fails when they are out of date.
"""

LETHALITY = 2.0  # times the Hazus death rates
BUILDINGS_SIGMA = 0.5  # the uncertainty of their vulnerability, in degrees of intensity

# Each earthquake is scored with the two numbers fitted to the others.
DEADLY_EARTHQUAKES = 15
WITHIN_3_TIMES = 8
WITHIN_10_TIMES = 12
WITHIN_RANGE = 11
