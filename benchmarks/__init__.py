"""Measurements. They report speed; they never assert it."""
