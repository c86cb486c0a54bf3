"""What each page shows, as cards. The browser and the report lay out the same cards."""
