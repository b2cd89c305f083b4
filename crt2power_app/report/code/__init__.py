"""Code that repeats the planned result, in Python and for the R package.

May import `views`, `form` and the core.
"""
