"""The daily weather model, and options on it."""
