"""Numbers rounded to what a method can support."""

import math

import numpy as np

from microzone.arrays import Floats

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


def degree(intensity: float) -> str:
    """
    >>> degree(7.49), degree(7.5)
    ('VII', 'VIII')
    """
    return ROMAN[int(intensity + 0.5) - 1]


def whole_counts(counts: Floats) -> Floats:
    """Whole numbers that keep the rounded total, by largest remainder. NaN stays NaN.

    >>> whole_counts(np.array([1.4, 1.3, 1.3, np.nan])).tolist()
    [2.0, 1.0, 1.0, nan]
    """
    whole = np.floor(counts)
    spare = round(float(np.nansum(counts) - np.nansum(whole)))
    whole[np.argsort(whole - counts, kind="stable")[:spare]] += 1
    return whole


def significant(values: Floats | float, digits: int) -> Floats:
    flat = [float(f"{value:.{digits}g}") for value in np.ravel(values)]
    return np.reshape(flat, np.shape(values))


def round_below(value: float) -> float:
    """For a scale bar: 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(step for step in (1, 2, 5) if step * power <= value * 1.0001) * power


def rough_count(count: float) -> str:
    """
    >>> rough_count(12345.6), rough_count(0.3)
    ('12,000', '0')
    """
    return f"{significant(count, 2):,.0f}"


def span(low: float, high: float, unit: str = "", digits: int = 2) -> str:
    """
    >>> span(0.4612, 0.4598, "g"), span(0.0871, 0.2, "g"), span(255, 1240)
    ('0.46 g', '0.087 to 0.2 g', '255 to 1,240')
    """
    texts = (number_text(x, 3 if abs(x) >= 100 else digits) for x in (low, high))
    return f"{' to '.join(dict.fromkeys(texts))} {unit}".strip()


def listing(names: list[str], most: int = 5) -> str:
    """
    >>> listing(["a", "b", "c"]), listing(list("abcd"), 2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = [*names[:most], *([f"{len(names) - most:,} more"] if len(names) > most else [])]
    return " and ".join(part for part in (", ".join(shown[:-1]), *shown[-1:]) if part)


def number_text(value: float, digits: int = 3) -> str:
    """A number to so many significant figures.

    >>> number_text(23456), number_text(0.30000001), number_text(0.000012345)
    ('23,500', '0.3', '0.0000123')
    """
    rounded = float(f"{value:.{digits}g}") + 0.0
    if rounded and not 1e-7 <= abs(rounded) < 1e12:
        return f"{rounded:g}"
    return f"{rounded:,.0f}" if rounded == round(rounded) else np.format_float_positional(rounded)


def percent(share: float) -> str:
    """Never 0% or 100% for what is only near them.

    >>> [percent(share) for share in (0, 0.004, 0.25, 0.996, 1)]
    ['0%', 'under 1%', '25%', 'over 99%', '100%']
    """
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
