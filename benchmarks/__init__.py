"""Benchmarks. Each checks the answers that it times; docs/performance.md has the commands."""
