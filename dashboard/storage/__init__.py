"""The database: lines, their logs, saved trials and accounts."""
