"""From components to the plant: fault trees, and the chance of a shortfall in each season."""
