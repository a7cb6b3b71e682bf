"""Fitting the daily model to a record, and judging the fit."""
