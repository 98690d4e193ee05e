"""Reusable cards, tables, controls, figure builders and the theme."""
