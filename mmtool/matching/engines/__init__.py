"""The searches and bounds for minimum maximal matching."""
