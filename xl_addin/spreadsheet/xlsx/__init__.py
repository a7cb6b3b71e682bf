"""An .xlsx package in memory. Parts that are not changed are written back as they came."""
