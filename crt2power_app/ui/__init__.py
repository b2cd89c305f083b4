"""Pieces of page that every tab uses.

May import `hosting`, `sheets`, `limits` and the core.
"""
