"""The worksheet functions of `windcore.signed`."""
