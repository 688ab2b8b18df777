"""Matching methods: pure functions from a batch to a plan. `registry` lists them."""
