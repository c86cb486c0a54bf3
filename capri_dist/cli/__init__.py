"""The `capri` command."""
