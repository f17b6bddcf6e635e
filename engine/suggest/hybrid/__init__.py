"""General models, made to follow the memory and the terms: their phrases are options, and they rescore the result."""
