"""XLIFF 1.1, 1.2 and 2.x, with the dialects of Trados, memoQ, Phrase and WorldServer."""
