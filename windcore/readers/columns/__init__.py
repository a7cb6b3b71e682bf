"""What a column holds: its quantity, its unit, and the values that are not measurements."""
