"""Taking in a file or a paste, with a preview of how it was understood."""
