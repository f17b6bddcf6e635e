"""Phrases looked up in the word-aligned memory and extracted on demand."""
