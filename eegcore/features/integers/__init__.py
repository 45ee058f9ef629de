"""The feature set ``"integer"``: what the chip's circuits compute, in NumPy's integers."""
