"""What it takes to serve many people from one small process.

May import `limits`. It knows no page: the app that it serves is handed to it.
"""
