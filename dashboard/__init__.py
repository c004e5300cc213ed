"""The web dashboard. Nothing in this package is a public Python interface."""
