"""The tabs, which only wire the rest together.

May import all the app's other packages. No tab imports another.
"""
