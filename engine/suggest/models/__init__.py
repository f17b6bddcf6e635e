"""The models of a memory: built from its entries, kept in the cache, and brought up to date as it changes."""
