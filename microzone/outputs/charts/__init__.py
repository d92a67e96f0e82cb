"""Charts, laid out one way for the report and for every command's pictures."""
