"""What each column of a table means. Files, DataFrames and regressions all ask here."""
