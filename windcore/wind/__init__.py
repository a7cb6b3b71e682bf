"""Shear, power curves, the production index and its calibration to a site."""
