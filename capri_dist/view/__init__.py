"""Comparing, plotting, browsing, reporting and exporting results."""
