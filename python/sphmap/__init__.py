"""Maps and mock observations from astrophysical particle simulations.

    m = sphmap.project("snap_010.hdf5", quantity="temperature", width="4 Mpc")
    m.values, m.unit, m.extent
    m.save("t.fits", "t.pdf")

The `sphmap` command does the work, in one process that starts with the first call.
"""
from . import _calls
from ._calls import *  # noqa: F401,F403
from ._engine import close
from ._errors import EngineError, InputError, OutputError, ResourceError, SphmapError, SphmapWarning, UsageError
from ._inputs import Particles
from ._results import Map, Maps, Phase, Scatter, Table, Values
from ._version import VERSION as __version__  # noqa: F401

__all__ = [
    "EngineError", "InputError", "OutputError", "ResourceError", "SphmapError", "SphmapWarning", "UsageError",
    "Map", "Maps", "Particles", "Phase", "Scatter", "Table", "Values", "close",
]
__all__ += _calls.__all__
