"""The commands of the `cellkit` console script, one in each file.

A command takes its name from its file, and its help from the file's docstring. The file defines
`add_arguments(parser)` and `run(arguments)`, and imports anything slow inside `run`. A file whose
name begins with an underscore is no command: it holds what several commands share.
"""
