"""Pieces of page that every tab uses."""
