"""The host without Excel."""
