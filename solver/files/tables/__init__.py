"""Reads a sheet as a table: its headings, the meaning and unit of each column, and a record for each row."""
