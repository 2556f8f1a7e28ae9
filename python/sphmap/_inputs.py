"""What a call is given, as the engine takes it. Nothing here changes an input."""
from __future__ import annotations

import os
import re
from typing import Any, Mapping

import numpy as np

from ._engine import warn
from ._errors import InputError, UsageError, camel_case
from ._units import in_unit_of, measures_of, split_unit

#: The columns that together are a vector. The third may be missing in a 2D run.
COMPONENTS = {"position": ("x", "y", "z"), "velocity": ("vx", "vy", "vz")}

SARRACEN_KERNELS = {"CubicSplineKernel": "cubic", "QuarticSplineKernel": "quartic", "QuinticSplineKernel": "quintic"}

PYNBODY_KERNELS = {"CubicSplineKernel": "cubic", "WendlandC2Kernel": "wendland2"}
PYNBODY_NAMES = dict(pos="position", vel="velocity", mass="mass", rho="density", u="internal_energy",
                     temp="temperature", iord="id", smooth="support")


class Particles:
    """Arrays, a frame or a pynbody snapshot, with what they cannot say themselves.

    The options are those of the library's `Particles.from`: units, kind, box, kernel, dimensions, and for a
    cosmological run redshift, hubble, omega_matter and omega_lambda.
    """

    def __init__(self, data: Any, **options: Any) -> None:
        self.data, self.options = data, options


def plain_value(value: Any) -> Any:
    """An option's value. A number with a unit becomes a text such as "4.0 Mpc"."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: plain_value(item) for key, item in value.items() if item is not None}
    if isinstance(value, (list, tuple)):
        return [plain_value(item) for item in value]
    if not isinstance(value, (np.ndarray, np.generic)):
        is_unit = hasattr(value, "is_equivalent") or hasattr(value, "same_dimensions_as")  # of astropy or unyt
        return str(value) if is_unit else value
    items = measures_of(value)
    return items if value.ndim else items[0]


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {camel_case(name): value for name, value in plain_value(options).items()}


def _from_frame(frame: Any) -> dict[str, Any]:
    """Its columns of numbers. Units in brackets, as in sphmap's own CSV files, stay in the names for now."""
    columns = {}
    for name, column in frame.items():
        if column.dtype.kind in "biuf":
            is_plain = isinstance(column.dtype, np.dtype)
            columns[str(name)] = column.to_numpy() if is_plain else column.to_numpy(float, na_value=np.nan)
    return columns


def _from_sarracen(frame: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    columns, params = _from_frame(frame), frame.params or {}
    if frame.hcol in columns:
        columns["support"] = columns.pop(frame.hcol) * frame.kernel.get_radius()
    names = dict(x=frame.xcol, y=frame.ycol, z=frame.zcol, mass=frame.mcol, density=frame.rhocol, internal_energy="u")
    renamed = {ours: columns.pop(theirs) for ours, theirs in names.items() if theirs in columns}
    columns.update(renamed)
    if "mass" not in columns and "mass" in params:
        columns["mass"] = float(params["mass"])
    if "density" not in columns and "hfact" in params and {"mass", "support"} <= columns.keys():
        columns["density"] = columns["mass"] * (params["hfact"] / frame[frame.hcol].to_numpy()) ** frame.get_dim()
    if np.ptp(columns.get("itype", 0)) > 0:
        warn("The frame holds several values of `itype`, such as gas and dust, and all of them count. Read it with "
             "separate_types='all', or give sphmap the path of the dump, which takes the gas alone.")
    if np.any(columns.get("dustfrac", 0)) and "itype" not in columns:
        warn("The frame's mass and density are those of gas and dust together, as in Sarracen. Give sphmap the path "
             "of the dump for the gas alone, or for the dust with type='dust'.")
    kernel = type(frame.kernel).__name__
    options: dict[str, Any] = {"kernel": SARRACEN_KERNELS.get(kernel, kernel)}
    length, mass, time = (float(params.get(name, 1)) for name in ("udist", "umass", "utime"))
    if (length, mass, time) != (1, 1, 1):
        options["units"] = dict(position=f"{length!r} cm", mass=f"{mass!r} g", velocity=f"{length / time!r} cm/s")
    return columns, options


def _from_pynbody(sim: Any, options: dict[str, Any], words: set[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The standard arrays that it holds or can load, and any other that an option names."""
    import pynbody

    wanted = options.pop("type", None) or ("gas" if len(sim.families()) > 1 and len(sim.gas) else None)
    if wanted and (not isinstance(wanted, str) or "," in wanted):
        raise UsageError("Of a pynbody snapshot, `type` is one family. For several, give sphmap the path of the file.")
    sim = sim[pynbody.family.get_family(wanted)] if wanted else sim
    names = (PYNBODY_NAMES.keys() | words - {"x", "y", "z", "vx", "vy", "vz"}) & {*sim.keys(), *sim.loadable_keys()}
    columns = {PYNBODY_NAMES.get(name, name): sim[name] for name in sorted(names)}
    if "support" in columns:
        columns["support"] = 2 * columns["support"]
        columns["support"].sim = sim.ancestor  # Arithmetic loses the snapshot, which knows a and h.
        if "smooth" in sim.loadable_keys() and "Tipsy" not in type(sim.ancestor).__name__:
            warn("pynbody's kernels reach twice its `smooth`, and so do these. If `smooth` is still the file's, that "
                 "is not the code's own convention: give sphmap the path of the file instead.")
    if "a" in str(getattr(columns.get("internal_energy"), "units", "")).split():
        warn(f"pynbody has `u` in {sim['u'].units}, but GADGET stores it without the factor a, so energies and "
             "temperatures would be too low. Set its `units`, or give sphmap the path of the file instead.")
    kernel = pynbody.config["sph"]["kernel"]
    described: dict[str, Any] = {"kernel": PYNBODY_KERNELS.get(kernel, kernel)}
    if all(0 < sim.properties.get(name, 0) for name in ("a", "h", "omegaM0", "omegaL0")):
        a, h, matter, vacuum = (float(sim.properties[name]) for name in ("a", "h", "omegaM0", "omegaL0"))
        described.update(redshift=1 / a - 1, hubble=h, omegaMatter=matter, omegaLambda=vacuum)
    return columns, described


def _with_units(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Bare arrays with one row for each particle, and their units."""
    named, units = {}, {}
    for heading, values in given.items():
        found = re.fullmatch(r"(.+) \[(.+)\]", heading)
        named[found[1] if found else heading] = values
        if found and found[2] not in ("1", "unknown"):
            units[found[1]] = found[2]
    for name, like in dict(support="position" if "position" in named else "x", y="x", z="x", vy="vx", vz="vx").items():
        if name in named and like in named:
            named[name] = in_unit_of(named[name], named[like])
    columns = {}
    for name, values in named.items():
        columns[name], unit = split_unit(values)
        units.update({name: unit} if unit else {})
    for vector, names in COMPONENTS.items():
        parts = [name for name in names if name in columns]
        if vector in columns or parts[:2] != list(names[:2]):
            continue
        if len({columns[name].shape for name in parts}) > 1 or len({units[n] for n in parts if n in units}) > 1:
            raise InputError(f"{', '.join(parts)} must have the same length and unit.")
        columns[vector] = np.stack([columns.pop(name) for name in parts], axis=-1)
        units.update({vector: units.pop(name) for name in parts if name in units})
    return columns, units


def _from_arrays(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    columns, units = _with_units(given)
    shape = np.shape(columns.get("position", ()))
    if shape == (0,) or len(shape) not in (1, 2) or shape[1:] not in ((), (2,), (3,)):
        found = f"the shape {shape}" if "position" in columns else f"only {', '.join(columns) or 'nothing'}"
        raise InputError(f"The particles need a position of the shape (N, 3), or x, y and z; got {found}.")
    count = shape[0] if len(shape) == 2 else shape[0] // 3
    for name, values in columns.items():
        if values.ndim == 0:
            columns[name] = float(values)
        elif len(values) != count and not (values.ndim == 1 and len(shape) == 1):
            raise InputError(f"{name} has the shape {values.shape}, but there are {count} particles.")
        elif name in COMPONENTS and values.shape[1:] == (2,):
            columns[name] = np.pad(values, ((0, 0), (0, 1)))
    return columns, {"units": units, **({"dimensions": 2} if shape[1:] == (2,) else {})}


def plain_source(source: Any, options: dict[str, Any], *texts: str) -> Any:
    """A path, or arrays with their options. It takes from the call's `options` those that it has applied."""
    if isinstance(source, (str, os.PathLike)):
        return os.path.abspath(os.path.expanduser(source))
    data, stated = (source.data, plain_options(source.options)) if isinstance(source, Particles) else (source, {})
    described: dict[str, Any] = {}
    if hasattr(data, "loadable_keys"):
        data, described = _from_pynbody(data, options, set(re.findall(r"\w+", str([*options.values(), *texts]))))
    elif hasattr(type(data), "hcol"):
        data, described = _from_sarracen(data)
    elif hasattr(data, "dtypes"):
        data = _from_frame(data)
    elif hasattr(data, "colnames") or getattr(getattr(data, "dtype", None), "names", None):
        data = {name: data[name] for name in data.dtype.names if data.dtype[name].base.kind in "biuf"}
    elif not isinstance(data, Mapping):
        raise UsageError(f"Expected a path, a dict of arrays, a frame or a pynbody snapshot; got {type(data)}.")
    columns, found = _from_arrays({name: values for name, values in data.items() if values is not None})
    units = {**described.get("units", {}), **found["units"], **stated.get("units", {}), **options.pop("units", {})}
    return {"columns": columns, "options": {**described, **found, **stated, "units": units}}


def plain_points(points: Any) -> Any:
    """An array of the shape (N, 3), or a dict that holds it as `points`, beside `coordinates` and `unit`."""
    described = dict(points) if isinstance(points, Mapping) else {"points": points}
    values, unit = split_unit(described.get("points"))
    if values.shape[-1:] != (3,):
        raise InputError(f"The points must have the shape (N, 3); got {values.shape}.")
    return {**described, "points": values.astype(float), **({"unit": unit} if unit else {})}
