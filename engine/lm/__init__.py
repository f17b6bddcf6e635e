"""N-gram models of the target language."""
