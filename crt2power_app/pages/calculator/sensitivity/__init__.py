"""The Sensitivity view's controls and wiring. What its parts show is in views/sensitivity."""
