"""Contracts on a yearly index, for one farm or many."""
