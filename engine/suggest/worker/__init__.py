"""The process that owns the models, and the way to ask it. Only `services` and `process` load model code."""
