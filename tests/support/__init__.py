"""Simulated plants, files and checks that several tests share."""
