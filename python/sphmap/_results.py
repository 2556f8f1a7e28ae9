"""Results. They hold plain arrays, can be pickled, and need the engine only to be saved, drawn or given units."""
from __future__ import annotations

import io
import os
import zlib
from typing import Any, Dict, Iterator, List, Mapping, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._engine import request
from ._errors import UsageError, with_python_names
from ._inputs import plain_options, plain_points, plain_source

Data = Dict[str, Any]


class Scalar(NamedTuple):
    value: float
    unit: str
    error: float | None = None


class Saved:
    """What can be written to files."""

    #: The path and the options of the call, from which overlays take their particles.
    _made_by: tuple[str | None, Data]

    def _sent(self) -> Any:
        raise NotImplementedError

    def save(self, *paths: str | os.PathLike[str], source: Any = None, **options: Any) -> None:
        """Writes each file in the format of its extension. All appear whole, or none does.

        The options are the flags of figures and overlays, such as size="mnras" or sinks=True. For a result of arrays,
        overlays need those again as `source`.
        """
        path, made_with = self._made_by[0], dict(self._made_by[1])
        particles = path if source is None else plain_source(source, made_with, str(options))
        files = [os.path.expanduser(each) for each in paths]
        request("save", [self._sent(), [particles, made_with], files], plain_options(options))

    def png(self, **options: Any) -> bytes:
        """sphmap's own figure, with the options of `save`."""
        return bytes(request("png", [self._sent(), self._made_by], plain_options(options)))

    def _repr_png_(self) -> bytes | None:
        return self.png() if isinstance(self, Maps) else self.png(size="640px")


class Result:
    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        self._data, self._made_by = data, made_by
        #: How it was made: the view, the halo, the recipe and more.
        self.provenance: Data = data["provenance"]
        #: What had to be assumed, each with the option that changes it.
        self.assumptions = [with_python_names(each["message"]) for each in self.provenance.get("assumptions", [])]

    def _sent(self) -> Data:
        return self._data

    def _astropy_unit(self, unit: str) -> Any:
        import astropy.units

        return astropy.units.Unit(request("unit", [unit, self.provenance.get("cosmology")], {}))


class Values(Result):
    """One quantity for each particle or point. A vector has a last axis of three."""

    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        super().__init__(data, made_by)
        self.values: NDArray[np.float64] = data["values"].reshape(self._shape())
        self.unit: str = data["unit"]
        self.quantity: str = data.get("quantity") or data.get("weight") or "count"

    def _shape(self) -> list[int]:
        return [-1] if self._data.get("components", 1) == 1 else [-1, 3]

    def _sent(self) -> Data:
        return {**self._data, "values": np.asarray(self.values, float), "unit": self.unit}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        return f"<sphmap.{type(self).__name__} {_label(self.quantity, self.unit)}, shape {self.values.shape}>"

    def to_astropy(self) -> Any:
        """The values as a Quantity."""
        return self.values * self._astropy_unit(self.unit)


class Map(Values, Saved):
    """A projection or slice [y, x] with row 0 at the bottom, a cube [z, y, x] or [velocity, y, x], or a HEALPix sky."""

    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        #: From right to up to depth: the name, pixels, min, max and unit of each. A sky has none.
        self.axes: list[Data] = data.get("axes", [])
        super().__init__(data, made_by)
        self.kind: str = data["kind"]
        self.nside: int | None = data.get("nside")
        #: For imshow with origin="lower": left, right, bottom and top, in the unit of the axes.
        self.extent = tuple(float(axis[end]) for axis in self.axes[:2] for end in ("min", "max"))
        #: With keep_weights=True: the sum of a mean's weights.
        self.weights = data["weights"]["values"].reshape(self.values.shape) if "weights" in data else None
        self._checksum = self._checksum_now() if "closeUp" in self.provenance.get("view", {}) else None

    def _shape(self) -> list[int]:
        return [axis["pixels"] for axis in reversed(self.axes)] or [-1]

    def _checksum_now(self) -> int:
        return zlib.crc32(np.ascontiguousarray(self.values, float).data, zlib.crc32(self.unit.encode()))

    def _sent(self) -> Data:
        """A closer view is drawn anew from the particles, so a map whose values were changed gets none."""
        if self._checksum is None or self._checksum == self._checksum_now():
            return super()._sent()
        view = {key: value for key, value in self.provenance["view"].items() if key != "closeUp"}
        return {**super()._sent(), "provenance": {**self.provenance, "view": view}}

    @property
    def wcs(self) -> Any:
        """The astropy WCS of its FITS file: celestial if the map has a distance, and else linear."""
        from astropy.io.fits import Header
        from astropy.wcs import WCS

        if not self.axes:
            raise UsageError("A sky has HEALPix pixels and no WCS. Use healpy on its values.")
        if "/h" in self.axes[0]["unit"]:
            self._astropy_unit(self.axes[0]["unit"])  # It refuses an h that astropy would take for an hour.
        described = {key: value for key, value in self._data.items() if key not in ("values", "weights")}
        wcs = WCS(Header.fromstring(request("header", [{**described, "values": np.empty(0)}], {})))
        wcs.array_shape = self.values.shape
        return wcs

    def plot(self, ax: Any = None, colorbar: bool = True, **options: Any) -> Any:
        """Draws into a matplotlib axis with sphmap's choice of colours, and gives the image. Options go to imshow."""
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        if len(self.axes) != 2:
            ax.set_axis_off()
            return ax.imshow(plt.imread(io.BytesIO(self.png())), **options)
        image = ax.imshow(self.values, **{"origin": "lower", "extent": self.extent, **_colours(self, options)})
        return _label_image(self, image, [_label(axis["name"], axis["unit"]) for axis in self.axes], colorbar)


class Maps(List[Map], Saved):
    """Maps that share one file or figure. `maps["temperature"]` finds one by its quantity."""

    def __init__(self, maps: list[Map]) -> None:
        super().__init__(maps)
        self._made_by = maps[0]._made_by

    def _sent(self) -> list[Data]:
        return [each._sent() for each in self]

    def __getitem__(self, key: Any) -> Any:
        return {each.quantity: each for each in self}[key] if isinstance(key, str) else super().__getitem__(key)


class Phase(Values, Saved):
    """A histogram of two fields, indexed [y, x]."""

    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        self.x_edges: NDArray[np.float64] = data["x"]["edges"]
        self.y_edges: NDArray[np.float64] = data["y"]["edges"]
        self.x_unit: str = data["x"]["unit"]
        self.y_unit: str = data["y"]["unit"]
        super().__init__(data, made_by)
        self.counts: NDArray[np.float64] = data["counts"].reshape(self.values.shape)

    def _shape(self) -> list[int]:
        return [len(self.y_edges) - 1, len(self.x_edges) - 1]

    def plot(self, ax: Any = None, colorbar: bool = True, **options: Any) -> Any:
        """Draws into a matplotlib axis, and gives the mesh. Options go to pcolormesh."""
        import matplotlib.pyplot as plt

        ax, sides = ax or plt.gca(), [self._data["x"], self._data["y"]]
        shown = np.where(self.counts > 0, self.values, np.nan)
        mesh = ax.pcolormesh(self.x_edges, self.y_edges, shown, **_colours(self, options))
        ax.set(xscale=sides[0]["scale"], yscale=sides[1]["scale"])
        return _label_image(self, mesh, [_label(side["field"], side["unit"]) for side in sides], colorbar)


class Table(Result, Saved, Mapping[str, Any]):
    """Columns by their names, as in `table["density"]`. `units` has theirs, and `scalars` single results."""

    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        super().__init__(data, made_by)
        self._columns = {column["name"]: column["values"] for column in data["columns"]}
        self.units: dict[str, str] = {column["name"]: column["unit"] for column in data["columns"]}
        self.scalars = {name: Scalar(**scalar) for name, scalar in data.get("scalars", {}).items()}

    def __getitem__(self, name: str) -> Any:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        names = ", ".join(_label(name, unit) for name, unit in self.units.items())
        return f"<sphmap.Table of {len(next(iter(self.values())))} rows: {names}>"

    def _repr_png_(self) -> bytes | None:
        return super()._repr_png_() if "chart" in self._data else None

    def to_pandas(self) -> Any:
        """A DataFrame, with the units in its `attrs`."""
        import pandas

        frame = pandas.DataFrame(self._columns)
        frame.attrs["units"] = dict(self.units)
        return frame

    def to_astropy(self) -> Any:
        """A QTable. A column whose unit the file does not tell stays bare."""
        from astropy.table import QTable

        known = {unit: self._astropy_unit(unit) for unit in set(self.units.values()) - {"", "unknown"}}
        units = {name: known[unit] for name, unit in self.units.items() if unit in known}
        return QTable(self._columns, units=units, meta={name: tuple(each) for name, each in self.scalars.items()})

    def plot(self, y: str | None = None, x: str | None = None, ax: Any = None, **options: Any) -> Any:
        """Draws one column against another into a matplotlib axis, by default those of its own figure."""
        import matplotlib.pyplot as plt

        first, second = list(self)[:2]
        chart = self._data.get("chart", {"x": first, "panels": [{"y": [second]}], "points": True})
        ax, x, y = ax or plt.gca(), x or chart["x"], y or chart["panels"][0]["y"][0]
        ax.set(xlabel=_label(x, self.units[x]), ylabel=_label(y, self.units[y]))
        ax.set(xscale="log" if chart.get("logX") and x == chart["x"] else ax.get_xscale())
        return ax.plot(self[x], self[y], "o" if chart.get("points") else "-", **options)


class Scatter(Result, Saved):
    """Every particle against two fields. `norms` has the errors against each curve."""

    def __init__(self, data: Data, made_by: tuple[str | None, Data]) -> None:
        super().__init__(data, made_by)
        self.norms: list[Data] = self.provenance.get("norms", [])
        #: With keep_rows=True: a row for each particle.
        self.table = Table(data["table"], made_by) if "table" in data else None


def _label(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _label_image(result: Values, image: Any, labels: list[str], colorbar: bool) -> Any:
    image.axes.set(xlabel=labels[0], ylabel=labels[1])
    if colorbar:
        image.figure.colorbar(image, ax=image.axes, label=_label(result.quantity, result.unit))
    return image


def _colours(result: Values, options: Data) -> Data:
    """matplotlib's options, with the colour map and the scale of sphmap's own figure where they name none."""
    import matplotlib.colors as colors
    import matplotlib.pyplot as plt

    chosen, options = request("colours", [result._sent()], {}), dict(options)
    if "limits" not in chosen:
        return options
    options.setdefault("cmap", {name.lower(): name for name in plt.colormaps()}.get(chosen["colormap"][0].lower()))
    if "norm" not in options:
        low, high = options.pop("vmin", chosen["limits"][0]), options.pop("vmax", chosen["limits"][1])
        if "linearWidth" in chosen:
            options["norm"] = colors.SymLogNorm(chosen["linearWidth"][0], vmin=low, vmax=high)
        else:
            norm = colors.LogNorm if chosen["scale"][0] == "log" else colors.Normalize
            options["norm"] = norm(low, high, clip=True)
    return options


CLASSES = {"table": Table, "phase": Phase, "scatter": Scatter, "points": Values, "particles": Values}


def _wrap(data: Any, made_by: tuple[str | None, Data]) -> Any:
    if isinstance(data, dict):
        return CLASSES.get(data["kind"], Map)(data, made_by)
    results = [_wrap(item, made_by) for item in data]
    return Maps(results) if all(isinstance(each, Map) for each in results) else results


def call(name: str, parameters: list[str], given: Data, wraps: bool) -> Any:
    """The body of every generated function. `given` has its arguments by their names."""
    given = dict(given)
    on_progress = given.pop("on_progress")
    first, *rest = (given.pop(parameter) for parameter in parameters)
    options = plain_options(given)
    if name == "run":
        if isinstance(first, Mapping):
            first = {**first, "options": plain_options(first.get("options", {}))}
        options.update({"options": plain_options(options["options"])} if "options" in options else {})
        return request(name, [plain_options({"recipe": first})["recipe"]], options, on_progress)
    rest = [plain_points(rest[0])] if name == "interpolate" else rest
    source = plain_source(first, options, *(each for each in rest if isinstance(each, str)))
    data = request(name, [source, *rest], options, on_progress)
    return _wrap(data, (source if isinstance(source, str) else None, options)) if wraps else data
