"""What the commands for reductions do: convert, lift, list the routes, and check a rule."""
