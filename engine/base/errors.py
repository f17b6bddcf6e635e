"""Failures that are shown to the translator as they are."""


class PhrasewellError(Exception):
    """A failure whose message names the file or setting, the cause and, where there is one, the remedy."""


class Cancelled(PhrasewellError):
    """The translator stopped long work."""

    def __init__(self, message: str = "Cancelled; nothing was changed.") -> None:
        super().__init__(message)
