"""Waveforms: importing them, the indicator fused from them, and what a snapshot shows."""
