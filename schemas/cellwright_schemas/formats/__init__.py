"""Files that plants have and files that their systems read, a module a format."""
