"""File readers, the store and the demo plant."""
