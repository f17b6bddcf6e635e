"""Write translations out, with case, spacing, numbers and tags restored."""
