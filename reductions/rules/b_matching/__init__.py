"""The rules for graphs whose vertices have capacities."""
