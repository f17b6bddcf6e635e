"""A project's weights: the defaults for the size of its memory, and what tuning has changed in them."""

from functools import lru_cache

from engine.base.kernels import Floats
from engine.decode.features import default_weights, named, vector
from engine.store.store import Store

_SETTING = "engine.weights"
_FEWEST_PAIRS = 5000
_GROWTH = 2
_defaults = lru_cache(1)(default_weights)


def project_weights(store: Store, pairs: int) -> Floats:
    return _defaults(pairs) + vector((store.settings.get(_SETTING) or {}).get("changes", {}))


def save_changes(store: Store, changes: Floats, pairs: int) -> None:
    """Only the changes are kept, so that they still apply when the memory grows or the defaults improve."""
    store.settings.set(
        _SETTING, {"pairs": pairs, "changes": {name: value for name, value in named(changes).items() if value}}
    )


def deserves_tuning(store: Store, pairs: int) -> bool:
    """A small memory cannot spare enough sentences to improve on the defaults."""
    tuned_at = (store.settings.get(_SETTING) or {}).get("pairs", 0)
    return not store.read_only and pairs >= max(_FEWEST_PAIRS, _GROWTH * tuned_at)
