"""The report for management: one HTML file that needs no server and no script."""
