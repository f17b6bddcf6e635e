"""Phrases mined from search results (Cui et al. 2014): providers, mining, the web phrase table and language model."""
