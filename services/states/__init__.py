"""Condition states, partial discharge and the inspection study."""
