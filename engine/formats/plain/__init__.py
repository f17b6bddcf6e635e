"""Documents that are text files: translations are spliced in by offset, and all else stays as typed."""
