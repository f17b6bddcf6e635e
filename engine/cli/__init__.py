"""The same features without a window."""
