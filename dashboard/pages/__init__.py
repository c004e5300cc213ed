"""A module or package for each page. None imports another, and all are imported when the app is built."""
