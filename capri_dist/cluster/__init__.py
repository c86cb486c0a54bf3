"""Running batches of regions as Dask tasks."""
