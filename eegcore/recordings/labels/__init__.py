"""Labels in any form, as one table of stretches."""
