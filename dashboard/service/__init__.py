"""What the screens and the API share: logs turned into situations, and solves in the background."""
