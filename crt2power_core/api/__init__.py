"""The public functions: thin wrappers that check arguments and shape results.

May import all the rest of the core.
"""
