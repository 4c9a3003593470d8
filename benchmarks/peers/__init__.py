"""The other solvers and their models. They share no code with mmtool.

Each function takes a task and a limit in seconds, and returns the `value` and the `bound` reached.
"""
