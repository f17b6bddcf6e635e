"""Type-ahead: continue whatever the translator has typed."""
