"""The planned result as paragraphs, a Word file and code.

May import `views`, `form`, `ui` and the core.
"""
