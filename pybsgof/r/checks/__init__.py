"""For each kind of result: what R is asked, and what Python expects to hear."""
