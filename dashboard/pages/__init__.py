"""One module or package for each page, and for each part that pages share. All are imported when the app is built."""
