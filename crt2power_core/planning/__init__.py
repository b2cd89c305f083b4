"""What to buy, and how likely it is to succeed: the cheapest design, and assurance.

May import `text`, `trial`, `inference` and `solving`.
"""
