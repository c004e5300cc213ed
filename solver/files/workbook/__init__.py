"""A whole case as one workbook: its layout, its reader and its writer."""
