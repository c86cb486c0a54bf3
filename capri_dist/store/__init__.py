"""The Zarr layouts: write and open."""
