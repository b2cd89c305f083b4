"""What to buy, and how likely it is to succeed: the Cost view, and assurance."""
