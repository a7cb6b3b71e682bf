"""The template workbooks: one builder each, the house style, and the built files."""
