"""Pure NumPy and SciPy: no Dash, no SQL, no files, no clock."""
