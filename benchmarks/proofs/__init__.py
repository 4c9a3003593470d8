"""The time to write and to check optimality proofs, and their size."""
