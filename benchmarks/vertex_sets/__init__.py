"""The benchmarks for covers, independent sets and dominating sets."""
