"""General models: local ones on CTranslate2, remote engines, and sentence embeddings."""
