"""Parameters, scenario files and the changes that they make."""
