"""The general problems that other solvers take: integer programs, MaxSAT and QUBO."""
