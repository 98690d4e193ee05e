"""Waveform files: finding them, reading them, and telling when each was taken."""
