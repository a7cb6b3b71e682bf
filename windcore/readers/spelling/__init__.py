"""How files spell numbers, units, dates and clocks."""
