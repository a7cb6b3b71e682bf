"""The production index, and its calibration to a site."""
