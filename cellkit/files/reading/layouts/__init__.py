"""The layouts of a table. choosing.py picks the reader, and each reader gives a `Found`."""
