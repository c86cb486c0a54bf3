"""Premiums and border measures: rules in, numbers out."""
