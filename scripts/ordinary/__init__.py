"""Ordinary problems, solved with default settings and judged from outside the library."""
