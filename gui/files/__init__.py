"""Files on their way into and out of the open project."""
