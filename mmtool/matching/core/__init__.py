"""The data structures and models under the engines."""
