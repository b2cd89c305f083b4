"""The sample-size statement, covering CONSORT's cluster extension (item 7a) and DELTA2.

No sentence starts with an outcome's name, whose case is the user's own. May import `views`,
`form` and the core.
"""
