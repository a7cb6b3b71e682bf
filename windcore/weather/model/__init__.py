"""The daily model: its parameters, its table, and the weather that it gives."""
