"""Returns, accounts and debt."""
