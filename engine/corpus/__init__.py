"""From bilingual text in the wild to a clean memory: pair, align, filter and select."""
