"""Plotly figures as plain data, from answers."""
