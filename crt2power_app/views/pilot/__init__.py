"""A pilot's estimates: as the page shows them, and as the form takes them."""
