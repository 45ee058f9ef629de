"""Users' own files: their formats, labels, preprocessing and features, and ``evaluate``."""
