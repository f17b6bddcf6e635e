"""Building a memory: choosing the sources, and reviewing what they gave."""
