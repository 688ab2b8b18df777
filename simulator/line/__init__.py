"""The line, in SimPy: machines fill bins, a dispatcher matches batches, and stations assemble.

Events at the same instant happen in the order in which they were scheduled.
"""
