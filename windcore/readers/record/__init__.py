"""The clean record: joined, averaged and written."""
