"""The code that the verifiers of flows and u-flows share: labels, paths, faults and repair."""
