"""A sparse model type for integer programs, and the calls of HiGHS and of other solvers."""
