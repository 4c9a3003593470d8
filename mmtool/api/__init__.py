"""Everything that the command line can do, as functions that print nothing."""
