"""Which components to overhaul and when."""
