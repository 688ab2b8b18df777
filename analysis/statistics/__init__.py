"""From replications to estimates, differences and verdicts."""
