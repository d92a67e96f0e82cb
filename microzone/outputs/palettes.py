"""Colours that readers with any colour-blindness can tell apart, on screen and in a grey photocopy.

Every ramp runs from light to dark, and dark is worse. Most ramps follow ColorBrewer (Harrower and Brewer,
2003); the unordered colours are Paul Tol's "muted" set.
"""

import numpy as np

Ramp = tuple[str, ...]

YELLOW_RED: Ramp = ("#fff9cf", "#fdd585", "#f69c5b", "#d9573d", "#962233")
YELLOW_BROWN: Ramp = ("#fff7bc", "#fed06a", "#f68c23", "#bf4a04", "#662506")
YELLOW_BLUE: Ramp = ("#edf8b1", "#7fcdbb", "#1d91c0", "#253494", "#081d58")
PINK_PURPLE: Ramp = ("#fde0dd", "#fa9fb5", "#dd3497", "#7a0177", "#2c0042")
BLUE_PURPLE: Ramp = ("#e0ecf4", "#9ebcda", "#8c6bb1", "#810f7c", "#4d004b")
YELLOW_GREEN: Ramp = ("#f7fcb9", "#addd8e", "#41ab5d", "#006837", "#00361f")
REDS: Ramp = ("#fee8d8", "#fc9272", "#ef3b2c", "#a50f15", "#4f000a")
# One for each degree of intensity, from I to XII
DEGREES: Ramp = (
    *("#ffffff", "#fffff0", "#fffbd0", "#fff0a0", "#fed86b", "#fcae45"),
    *("#f37c35", "#dc4632", "#ad1a42", "#740f52", "#3f0a4a", "#140524"),
)
UNORDERED = (
    "#88ccee",
    "#cc6677",
    "#ddcc77",
    "#117733",
    "#332288",
    "#aa4499",
    "#44aa99",
    "#999933",
    "#882255",
)


def colour_at(ramp: Ramp, position: float) -> str:
    """The colour at a position from 0 to 1.

    >>> colour_at(("#000000", "#ffffff"), 0.5)
    '#808080'
    """
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    stops = np.linspace(0, 1, len(ramp))
    return "#" + bytes(round(float(np.interp(position, stops, channel))) for channel in channels).hex()


def spread(ramp: Ramp, count: int) -> tuple[str, ...]:
    """Colours for ordered classes. Fewer than five keep to the middle: little contrast looks like little."""
    reach = min(count - 1, 4) / 8
    return tuple(colour_at(ramp, at) for at in np.linspace(0.5 - reach, 0.5 + reach, count))
