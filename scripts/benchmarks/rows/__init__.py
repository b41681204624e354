"""The rows of the table. Each is a function from a `Bench` to a `Row`."""
