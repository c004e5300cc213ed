"""Features that more than one page shows. A module holds one feature's content and its actions."""
