"""The panes beside the grid: they follow the current segment, and show what the worker finds for it."""
