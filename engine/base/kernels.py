"""The decorators and array types of the compiled hot loops. Importing numba is slow: import this late."""

import re
import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

# numba compiles a step anew for each literal and each width of number that it is given; these give it one type.
int32 = cast(Callable[[Any], int], np.int32)
int64 = cast(Callable[[Any], int], np.int64)
float64 = cast(Callable[[Any], float], np.float64)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_STEP: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while running."""
    # numba notices changes to a kernel's own file only, yet compiles in what it imports. It files code by this name.
    function.__qualname__ += f"_{_imported_kernels_checksum(function.__module__):x}"
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: _Function) -> _Function:
    """A function that only kernels call. It cannot allocate, and so need not count references to its arrays."""
    return cast(_Function, numba.njit(**_STEP)(function))


def inlined(function: _Function) -> _Function:
    """A step that is pasted into its callers, since passing its many arrays would cost more than its work."""
    return cast(_Function, numba.njit(forceinline=True, **_STEP)(function))


@cache
def _imported_kernels_checksum(module: str) -> int:
    checksum = 0
    for name in re.findall(r"^from (engine\.[\w.]+) import", _source(module), re.MULTILINE):
        if f"from {__name__} import" in _source(name):
            checksum = zlib.crc32(f"{checksum}{_imported_kernels_checksum(name)}{_source(name)}".encode())
    return checksum


def _source(module: str) -> str:
    path = getattr(sys.modules.get(module), "__file__", None)
    return Path(path).read_text(encoding="utf-8") if path and path.endswith(".py") else ""
