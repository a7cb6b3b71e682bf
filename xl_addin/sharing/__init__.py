"""Shared copies: plain workbooks with frozen prices and an audit. docs/sharing.md gives their format."""
