"""The Scenario files tab: the upload, its job and its results."""
