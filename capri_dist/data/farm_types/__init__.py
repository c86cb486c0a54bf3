"""The estimate of how each region divides into types of farming."""
