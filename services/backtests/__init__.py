"""Forecasts replayed at earlier dates: how they moved, and how good they were."""
