"""Objects of Sarracen and pynbody. Debian has neither, so where one is not installed a stand-in has its interface."""
import sys
from fractions import Fraction
from importlib.util import find_spec
from types import SimpleNamespace

import numpy as np
import pandas as pd

HAS_PYNBODY = find_spec("pynbody") is not None


class Frame(pd.DataFrame):
    _metadata = ["params", "kernel"]
    xcol, ycol, zcol, hcol, mcol, rhocol = "x", "y", "z", "h", None, None

    def get_dim(self):
        return 3


def sarracen_frame(columns, params, kernel):
    name = f"{kernel.capitalize()}SplineKernel"
    if find_spec("sarracen"):
        import sarracen
        frame = sarracen.SarracenDataFrame(columns, params)
        frame.kernel = getattr(sarracen.kernels, name)()
        return frame
    frame = Frame(columns)
    frame.params = params
    frame.kernel = type(name, (), {"get_radius": lambda _: dict(cubic=2, quartic=2.5, quintic=3)[kernel]})()
    return frame


class Unit:
    def __init__(self, text):
        terms = [term.partition("**") for term in text.split()]
        self._scale, self._bases = 1, [name for name, _, _ in terms]
        self._powers = [Fraction(power or 1) for _, _, power in terms]

    def __pow__(self, one):
        return self


class Array(np.ndarray):
    def __array_finalize__(self, other):
        self.__dict__.update(getattr(other, "__dict__", {}), sim=None)  # As in pynbody, arithmetic loses it.

    def conversion_context(self):
        return {name: self.sim.properties[name] for name in "ah"} if self.sim else {}


class Snapshot(dict):
    @property
    def ancestor(self):
        return self

    def families(self):
        return ["gas"]

    def loadable_keys(self):
        return []


def pynbody_snapshot(arrays, properties, monkeypatch):
    if HAS_PYNBODY:
        import pynbody
        sim = pynbody.new(gas=len(arrays["pos"][0]))
        sim.properties.update(properties)
        for name, (values, unit) in arrays.items():
            sim[name] = values
            sim[name].units = unit
        sim["vel"].units = "km s**-1"
        return sim
    monkeypatch.setitem(sys.modules, "pynbody", SimpleNamespace(config={"sph": {"kernel": "CubicSplineKernel"}}))
    sim = Snapshot({name: values.view(Array) for name, (values, _) in arrays.items()})
    sim.properties = properties
    for name, (_, unit) in arrays.items():
        sim[name].units = Unit(unit)
        sim[name].sim = sim
    return sim
