"""Shared copies: plain workbooks with frozen prices and an audit. docs/sharing-format.md gives their format."""
