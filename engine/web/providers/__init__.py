"""The services that can be asked about a phrase, a module each."""
