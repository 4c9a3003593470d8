"""Vertex covers, independent sets, dominating sets and independent dominating sets."""
