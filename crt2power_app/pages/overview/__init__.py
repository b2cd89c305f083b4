"""The Overview tab: what the tool is for, and a guide to it."""
