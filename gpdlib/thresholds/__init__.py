"""Where the tail starts: curves to read by eye, and a suggestion."""
