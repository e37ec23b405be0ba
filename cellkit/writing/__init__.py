"""Plain tables to CSV and xlsx. Nothing here knows a shop or a design."""
