"""Everything Phrasewell does without a window."""
