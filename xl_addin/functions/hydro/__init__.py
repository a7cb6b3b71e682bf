"""Reservoirs and hydro plants."""
