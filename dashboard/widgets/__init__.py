"""Building blocks without callbacks: `ui`, the `fields` of a form, reading a typed form, and the dialog."""
