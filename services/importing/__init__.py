"""Getting files into a plant: `contents` reads one, `placing` finds its assets, `storing` saves."""
