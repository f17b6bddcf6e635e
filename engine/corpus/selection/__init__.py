"""Keep the most useful share of a corpus, by the similarity graph of Chao and Li (2011) or one of their baselines."""
