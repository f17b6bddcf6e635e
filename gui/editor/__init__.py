"""The grid of segments and the commands of the daily loop."""
