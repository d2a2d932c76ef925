"""What a worksheet's values alone do not show: merged cells, errors and uncalculated formulas."""
