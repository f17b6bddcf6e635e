"""From two folders or sites to a clean memory (Antonova and Misyurev 2011)."""
