"""The world market: behaviour, processing and trade."""
