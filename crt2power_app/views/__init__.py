"""Results as sentences, charts and tables: plain functions, with no server code.

May import `form`, `ui`, `pilot` and the core.
"""
