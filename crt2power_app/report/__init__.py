"""The planned result as paragraphs, a table of assumptions, a Word file and code.

May import `views`, `form`, `ui`, `citations` and the core.
"""
