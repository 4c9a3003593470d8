"""One module per command: its flags, then calls into the library."""
