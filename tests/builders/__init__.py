"""Inputs for the tests and the benchmark. Every value in them is invented."""
