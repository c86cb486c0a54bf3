"""Codes, names, units and groups."""
