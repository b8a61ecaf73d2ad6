"""Runs the benchmarks, and writes the tables of docs/benchmarks.md and the README."""
