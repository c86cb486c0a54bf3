"""Whether a result survives changes that should not matter."""
