"""Results for people: the story in words and tables, the figures, and the page."""
