import numpy as np

from engine.base.errors import PhrasewellError
from engine.neural.embeddings import embedder_is_ready, load_embedder
from tests import needs
from tests.neural.models import need_extra


def test_translations_lie_close_together():
    need_extra()
    assert not embedder_is_ready()
    try:
        embed = load_embedder()
    except PhrasewellError as error:
        if "could not be downloaded" not in str(error):
            raise
        needs.missing(f"needs Hugging Face: {error}")
    vectors = embed(["The dog sleeps.", "Der Hund schläft.", "Il pleut à Paris depuis lundi.", "", "word " * 900])
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    assert vectors[0] @ vectors[1] > 0.9 and vectors[0] @ vectors[2] < 0.3
    assert embedder_is_ready()
