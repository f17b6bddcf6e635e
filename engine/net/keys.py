"""Keys of paid services. They are kept in the system's keyring, never in a project."""

import os
import re

from engine.base.errors import PhrasewellError

_KEYRING_NAME = "Phrasewell"


def get_key(service: str) -> str:
    """The key, or "" if there is none. `PHRASEWELL_BRAVE_KEY` and its like serve machines without a keyring."""
    if from_environment := os.environ.get(_variable(service), "").strip():
        return from_environment
    import keyring

    try:
        return keyring.get_password(_KEYRING_NAME, service.lower()) or ""
    except keyring.errors.KeyringError:
        return ""


def set_key(service: str, key: str) -> None:
    """Store the key; an empty one removes it."""
    import keyring

    try:
        if key.strip():
            keyring.set_password(_KEYRING_NAME, service.lower(), key.strip())
        elif keyring.get_password(_KEYRING_NAME, service.lower()) is not None:
            keyring.delete_password(_KEYRING_NAME, service.lower())
    except keyring.errors.KeyringError as error:
        raise PhrasewellError(
            f"The key for {service} cannot be stored, because this system's keyring is missing or locked. "
            f"Unlock it, or set the environment variable {_variable(service)}."
        ) from error


def _variable(service: str) -> str:
    return f"PHRASEWELL_{re.sub(r'[^A-Z0-9]+', '_', service.upper())}_KEY"
