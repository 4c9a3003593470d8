"""The small formats of particular programs and collections, which are only read."""
