"""The one way out of the machine, with its cache of replies and its keys."""
