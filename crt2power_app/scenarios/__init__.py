"""Files of designs: which cells are inputs, solving them, and `crt2power batch`.

May import `sheets`, `limits` and the core; never Shiny.
"""
