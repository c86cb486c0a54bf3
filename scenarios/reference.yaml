title: The base year, with nothing changed
changes: []
