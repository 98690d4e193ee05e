"""The health index of a stored plant, or of one file."""
