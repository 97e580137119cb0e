"""The tests of climate science, put to any climate."""
