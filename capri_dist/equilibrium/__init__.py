"""The loop that brings supply and market together."""
