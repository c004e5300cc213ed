"""The Flask server: who may ask, and every route that is not a Dash page."""
