"""A time stepper for the problems of tests/ordinary that are boxes with series solutions."""
