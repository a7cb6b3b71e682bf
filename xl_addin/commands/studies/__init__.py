"""The calibrations on the ribbon: one `Study` to a module."""
