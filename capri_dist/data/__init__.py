"""From public sources to one consistent base year."""
