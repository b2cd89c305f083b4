"""Scenario files, for the upload tab and for `crt2power batch`."""
