"""Word alignment: IBM 1 and HMM trained by agreement, with the link priors of Okita and Way (2011)."""
