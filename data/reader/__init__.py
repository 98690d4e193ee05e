"""One reader for every page and command: `table.read_table`, then `readings` or `events`."""
