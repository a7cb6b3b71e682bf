"""Where the table is, which of its columns hold the time, and whose layout it is."""
