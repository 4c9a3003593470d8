"""The data structures and exact flow computations under the engines."""
