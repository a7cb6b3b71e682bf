"""Days, records, and the indexes measured on them."""
