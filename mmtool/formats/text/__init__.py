"""From bytes to fields: encodings, dialects, quoting, numbers and headers."""
