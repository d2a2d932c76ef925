"""The Monte Carlo engine: blocks of replicates, their random streams, workers and progress."""
