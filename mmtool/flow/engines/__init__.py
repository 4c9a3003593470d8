"""The searches and bounds for minimum maximal flow."""
