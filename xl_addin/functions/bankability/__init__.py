"""Hedges as a lender sees them."""
