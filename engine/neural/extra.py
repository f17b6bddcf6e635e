"""Whether the optional packages that local models need are installed. Asking imports none of them."""

from importlib.util import find_spec

from engine.base.errors import PhrasewellError

_FOR_RUNNING = ("ctranslate2", "sentencepiece", "tokenizers")
_FOR_CONVERTING = ("huggingface_hub", "torch", "transformers")
HOW_TO_INSTALL = 'Local neural models need the neural extra. In Phrasewell\'s folder, run: pip install ".[neural]"'


def has_extra(converting: bool = False) -> bool:
    return all(map(find_spec, _FOR_RUNNING + _FOR_CONVERTING * converting))


def require_extra(converting: bool = False) -> None:
    if not has_extra(converting):
        raise PhrasewellError(HOW_TO_INSTALL)
