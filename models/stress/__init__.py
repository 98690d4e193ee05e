"""Life under stress: laws, life tests, and forecasts under a planned load."""
