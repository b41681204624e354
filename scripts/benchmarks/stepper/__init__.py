"""What an engineer would use instead: high-order elements in NGSolve, and steps in time."""
