"""Plotly figures as plain data, a module for each chart. `style` has what they share."""
