"""The translation memory as a translator consults it: matches with their rates, and the concordance."""
