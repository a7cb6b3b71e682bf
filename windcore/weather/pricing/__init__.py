"""Contracts on the daily model, and their prices."""
