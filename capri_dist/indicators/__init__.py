"""Income, welfare, balances and emissions."""
