"""What the user sees: the terminal, live progress, reports and pictures."""
