"""The pages as a Panel app."""
