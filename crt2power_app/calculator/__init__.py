"""The Power, K and m tabs: one form, one set of results, several views of them."""
