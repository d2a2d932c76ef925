"""Closed forms and exact theory that belong to one family."""
