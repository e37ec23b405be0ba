"""The Workbench as a page of its own."""
