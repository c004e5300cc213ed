"""Setting up a line: its page, a file for each card and dialog on it, and the guided path to a new line."""
