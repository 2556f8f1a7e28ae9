"""The units of astropy, unyt and pynbody, as texts that sphmap reads. None of the three is imported."""
from __future__ import annotations

from fractions import Fraction
from typing import Any, Iterable

import numpy as np

from ._errors import UsageError

#: These mean the same in sphmap, and keep their names so that a solar mass stays exactly one. Others become cgs.
SHARED_NAMES = set("g kg Msun Msol solMass cm m km AU au pc kpc Mpc Gpc s yr Myr Gyr K erg eV keV G uG T sr".split())
SHARED_NAMES |= set("Hz kHz MHz GHz THz um mm rad deg arcmin arcsec mas Jy mJy uJy beam dyn".split())


def _text(scale: float, factors: Iterable[tuple[Any, Any]]) -> str | None:
    terms = [(str(base), Fraction(str(power)).limit_denominator(12)) for base, power in factors if str(base) != "1"]
    if any(name not in SHARED_NAMES for name, _ in terms):
        return None
    words = [name if power == 1 else f"{name}^({power})" for name, power in terms]
    return " ".join(words if scale == 1 else [repr(float(scale)), *words])


def _of_astropy(unit: Any) -> str | None:
    return _text(unit.scale, zip(unit.bases, unit.powers))


def _of_unyt(unit: Any) -> str | None:
    scale, rest = unit.expr.as_coeff_Mul()
    return _text(float(scale), rest.as_powers_dict().items())


def _of_pynbody(array: Any) -> str | None:
    """Comoving units become proper ones, by the a and h of the array's own snapshot."""
    unit = array.units ** 1
    context = array.conversion_context()
    if {"a", "h"} & {str(base) for base in unit._bases} - context.keys():
        raise UsageError(f"An array in {unit} belongs to no snapshot that knows a and h; pynbody's arithmetic loses "
                         "that. Set its `sim`, or call the snapshot's physical_units() first.")
    scale, factors = float(unit._scale), []
    for base, power in zip(unit._bases, unit._powers):
        if str(base) in context:
            scale *= float(context[str(base)]) ** float(power)
        else:
            factors.append((base, power))
    return _text(scale, factors)


def _unit_of(given: Any) -> Any:
    return given.unit if hasattr(given, "unit") else getattr(given, "units", None)


def split_unit(given: Any) -> tuple[np.ndarray[Any, Any], str | None]:
    """The bare numbers, and their unit if they have one. Masked values become NaN."""
    if getattr(given, "comoving", False):  # swiftsimio's arrays
        given = given.to_physical()
    if np.ma.isMaskedArray(given) and np.ma.is_masked(given):  # type: ignore[no-untyped-call]
        given = given.astype(float).filled(np.nan)
    unit = _unit_of(given)
    if unit is None or type(unit).__name__ == "NoUnit":
        return np.asarray(given), None
    if hasattr(given, "conversion_context"):
        text = _of_pynbody(given)
    elif hasattr(unit, "expr"):
        text = _of_unyt(unit)
        if text is None:
            given = given.astype(float).in_cgs()
            text = _of_unyt(given.units)
    elif hasattr(unit, "bases"):
        text = _of_astropy(unit)
        text = _of_astropy(unit.cgs) if text is None else text
    else:
        text = None
    if text is None:
        raise UsageError(f"The unit {unit} cannot be told to sphmap. Convert the values to cgs units.")
    return np.asarray(given), text


def measures_of(given: Any) -> list[Any]:
    """Its numbers, each as a text such as "4.0 Mpc" if it has a unit. A factor in that goes into the number."""
    numbers, unit = split_unit(given)
    if not unit:
        return list(numbers.ravel().tolist())
    factor, _, names = unit.partition(" ") if unit[0].isdigit() else ("1", "", unit)
    return [f"{number * float(factor)!r} {names}".strip() for number in numbers.ravel().tolist()]


def in_unit_of(given: Any, other: Any) -> Any:
    """Bare numbers stay as they are."""
    unit, wanted = split_unit(given)[1], split_unit(other)[1]
    if unit is None or unit == wanted:
        return given
    if wanted is None:
        raise UsageError(f"One length or component is in {unit}, but another has no unit. Give a unit to both.")
    if getattr(given, "comoving", False) or getattr(other, "comoving", False):
        raise UsageError("Comoving arrays must have the same unit. Convert them with to_physical().")
    return (given.in_units if hasattr(given, "in_units") else given.to)(_unit_of(other))
