"""Confidence limits for any target of a fit or a regression. `table` lists the methods."""
