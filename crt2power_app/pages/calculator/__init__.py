"""The Power, K and m tabs: one page, told which input is the unknown."""
