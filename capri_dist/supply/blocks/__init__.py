"""The blocks of a unit's programme. Each adds variables, rows, costs and accounts."""
