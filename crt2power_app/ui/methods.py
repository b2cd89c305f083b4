"""How the tests are named and coloured, wherever they are shown."""

TEST_NAMES = {
    "bonferroni": "Bonferroni",
    "sidak": "Šidák",
    "dap": "D/AP",
    "combined": "Combined outcomes",
    "single_1df": "Single 1-DF",
    "disjunctive_2df": "Disjunctive 2-DF",
    "conjunctive_1sided": "Conjunctive, one-sided",
    "conjunctive_2sided": "Conjunctive, two-sided",
}
# Paul Tol's "muted" scheme, made for colour-blind readers.
_COLOURS = ("#332288", "#88CCEE", "#44AA99", "#DDCC77", "#117733", "#999933", "#CC6677", "#882255")
TEST_COLOURS = dict(zip(TEST_NAMES, _COLOURS, strict=True))

# By `Test.hypothesis`: what the power of that group of tests is the chance of showing.
HYPOTHESES = {
    "each": "Each outcome on its own; the weaker one’s power",
    "either": "An effect on at least one outcome",
    "both": "An effect on both outcomes",
}
