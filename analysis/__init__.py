"""From results to answers: intervals, comparisons, capability, fitting, plots, reports."""
