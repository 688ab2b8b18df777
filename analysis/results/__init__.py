"""The results that the Python API returns, and from which every summary and report is made."""
