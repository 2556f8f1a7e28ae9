"""Errors and warnings, with the names that options have in Python."""
from __future__ import annotations

import re


class SphmapError(Exception):
    """The base of every error that sphmap raises on purpose. Its message says what was found and what to do."""


class UsageError(SphmapError, ValueError):
    """An option is wrong."""


class InputError(SphmapError):
    """A file or an array is missing, damaged, or lacks what the job needs."""


class OutputError(SphmapError):
    """A result cannot be written."""


class ResourceError(SphmapError):
    """The system has run out of memory, threads or open files."""


class EngineError(SphmapError):
    """The `sphmap` command is missing, does not suit this package, or has died. The next call starts it again."""


class SphmapWarning(UserWarning):
    """A result is probably not what was wanted."""


ERRORS = {
    "ERR_SPHMAP_USAGE": UsageError,
    "ERR_SPHMAP_INPUT": InputError,
    "ERR_SPHMAP_OUTPUT": OutputError,
    "ERR_SPHMAP_RESOURCE": ResourceError,
}


def camel_case(name: str) -> str:
    return re.sub(r"_(.)", lambda found: found[1].upper(), name)


def snake_case(text: str) -> str:
    return re.sub(r"(?<=[a-z\d])[A-Z]", lambda found: "_" + found[0].lower(), text)


def with_python_names(message: str) -> str:
    """The engine writes options as the library spells them: `faceOn`, or `refine: false`. Records hold flags."""
    if message.startswith("There is no option"):
        return snake_case(message)
    flag = r'"[^"]*"|(?<![\w-])--(no-)?([a-z][a-z\d-]*)'
    message = re.sub(flag, lambda m: f"`{m[2].replace('-', '_')}{'=False' * bool(m[1])}`" if m[2] else m[0], message)
    return re.sub(r"`[a-z]\w*(: false)?`", lambda found: snake_case(found[0]).replace(": false", "=False"), message)
