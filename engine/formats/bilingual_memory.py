"""Bilingual files read as memories."""
