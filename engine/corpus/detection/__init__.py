"""Telling machine translation from human translation (Antonova and Misyurev 2011, section 4)."""
