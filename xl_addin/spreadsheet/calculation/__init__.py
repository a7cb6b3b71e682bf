"""Calculating a workbook: the order, spills, references and operators here, and the functions in formualizer."""
