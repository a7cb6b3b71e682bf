"""A farm in the power market."""
