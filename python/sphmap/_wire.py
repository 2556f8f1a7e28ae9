"""Data on its way to the engine and back: JSON, and a memory-mapped file for the arrays."""
from __future__ import annotations

import math
import mmap
import os
from typing import Any, Mapping

import numpy as np

from ._errors import ResourceError, UsageError

ALIGNMENT = 8

#: A file that has grown beyond this is emptied after its call. Up to here, reusing its pages saves time.
MOST_KEPT_BYTES = 2**28


def _type_to_send(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind not in "biuf":
        raise UsageError(f"An array must hold real numbers; got the type {dtype}.")
    if dtype.kind == "f":
        return np.dtype("f4" if dtype.itemsize <= 4 else "f8")
    return np.dtype("u1") if dtype.kind == "b" else dtype.newbyteorder("=")


class Wire:
    def __init__(self, path: str) -> None:
        self.file = open(path, "r+b", buffering=0)
        self.memory: mmap.mmap | None = None
        self.end = 0

    def encode(self, request: Mapping[str, Any]) -> Any:
        """What JSON can hold. The arrays go into the file."""
        self.end = 0
        return self._plain(request)

    def decode(self, item: dict[str, Any]) -> Any:
        """An `object_hook` for JSON. It copies each array, since the next call overwrites the file."""
        if "$array" in item:
            return self._mapped(np.dtype(item["$array"]), item["offset"], item["length"]).copy()
        return float(item["$number"]) if "$number" in item else item

    def shrink(self) -> None:
        if self.memory is not None and len(self.memory) > MOST_KEPT_BYTES:
            self.memory = None
            self.file.truncate(0)

    def close(self) -> None:
        self.memory = None
        self.file.close()

    def _plain(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self._plain(item) for key, item in value.items()}
        if isinstance(value, (list, tuple)):
            return [self._plain(item) for item in value]
        if isinstance(value, np.ndarray):
            dtype, offset = _type_to_send(value.dtype), self.end
            self.end += -(-value.size * dtype.itemsize // ALIGNMENT) * ALIGNMENT
            self._mapped(dtype, offset, value.size).reshape(value.shape)[...] = value
            return {"$array": dtype.name, "offset": offset, "length": value.size}
        if isinstance(value, float) and not math.isfinite(value):
            return {"$number": "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"}
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise UsageError(f"sphmap cannot take a {type(value).__name__}. Give a number, a text or a list of those.")

    def _mapped(self, dtype: np.dtype[Any], offset: int, length: int) -> np.ndarray[Any, Any]:
        end = max(offset + length * dtype.itemsize, 1)
        if self.memory is None or len(self.memory) < end:
            self._reserve(end)
            self.memory = mmap.mmap(self.file.fileno(), 0)
        return np.frombuffer(self.memory, dtype, length, offset)

    def _reserve(self, size: int) -> None:
        """Writing to a mapped page for which there is no room would end Python with a bus error."""
        try:
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(self.file.fileno(), 0, size)
            elif os.fstat(self.file.fileno()).st_size < size:
                self.file.truncate(size)
        except OSError as error:
            raise ResourceError(
                f"There is no room to send the arrays ({error.strerror}). Set TMPDIR to a larger folder."
            ) from error
