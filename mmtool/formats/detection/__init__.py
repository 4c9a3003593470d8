"""This package looks at a file's content and chooses its reader. No reader imports it."""
