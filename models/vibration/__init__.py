"""Waveforms: their features and spectra, and the wear signal fused from them."""
