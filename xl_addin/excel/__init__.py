"""The xlwings host: the add-in's builder, its VBA and ribbon, and what they call."""

FILE_NAME = "windcore.xlam"
"""Excel loads the add-in under this name, and Python calls its macros by it."""
