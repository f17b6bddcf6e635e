"""What a stranger's machine may lack. A test skips without it, except in the project's CI, where it fails."""

import importlib.util
import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("PHRASEWELL_SHARED") or Path(__file__).resolve().parents[2] / "shared")


def missing(reason):
    if os.environ.get("PHRASEWELL_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def shared(relative):
    """A path in the evaluation folder beside the checkout, such as `data/formats`."""
    path = SHARED / relative
    if not path.exists():
        missing(f"needs {relative} in the evaluation folder (../shared, or PHRASEWELL_SHARED)")
    return path


def program(name):
    return shutil.which(name) or missing(f"needs the program {name}")


def module(name):
    if importlib.util.find_spec(name) is None:
        missing(f"needs the Python package {name}")
