"""The dialogs in which people report what has happened, a module for each subject."""
