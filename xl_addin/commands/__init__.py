"""The ribbon's actions, written against a small workbook interface."""
