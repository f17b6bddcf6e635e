"""Refusals that several formats share."""

from engine.base import limits
from engine.base.errors import PhrasewellError


def encrypted(name: str) -> PhrasewellError:
    return PhrasewellError(f"{name}: is encrypted. Save a copy without the password, and add that.")


def damaged(name: str, cause: object) -> PhrasewellError:
    return PhrasewellError(f"{name}: is damaged or cut off ({cause}). Ask for the file again.")


def too_deep(name: str) -> PhrasewellError:
    return PhrasewellError(f"{name}: its markup is nested more than {limits.NESTING_DEPTH} deep, which is the limit.")
