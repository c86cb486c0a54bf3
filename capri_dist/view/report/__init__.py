"""The pages as one file."""
