"""A *hunt* is a sweep with several problems, or with a condition that chooses the rows to keep."""
