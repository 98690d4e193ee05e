"""Wear signals: stochastic processes fitted to a kind, and the forecasts they give."""
