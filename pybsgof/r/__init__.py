"""R as a witness."""
