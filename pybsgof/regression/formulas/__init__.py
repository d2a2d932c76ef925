"""From a formula and a table to lifetimes and a design matrix."""
