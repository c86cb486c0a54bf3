"""One writer for each format of `capri export`."""
