"""The form: its fields, their state as typed, links and examples.

May import `ui` and the core.
"""
