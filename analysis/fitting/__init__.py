"""Describe readings, and find the distribution that a scenario should draw them from."""

from analysis.fitting.candidate import Candidate
from analysis.fitting.fit import Fit, fit_readings

__all__ = ["Candidate", "Fit", "fit_readings"]
