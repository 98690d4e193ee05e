"""Assets, readings and events, one at a time: typed in, posted, changed or exported."""
