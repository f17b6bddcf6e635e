"""Tools for working on Phrasewell; none of them is installed."""
