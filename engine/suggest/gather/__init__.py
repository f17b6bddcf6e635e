"""Gather the options for a segment from the memory, the glossary, the source itself and outside."""
