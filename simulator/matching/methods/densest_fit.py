"""`densest-fit`: of the mates within limits, each lead part takes the one that is least missed.

That is the one whose neighbours in size are closest, so that the pool stays varied. The idea is
from Shin and others, doi 10.3390/app13116648.
"""

from simulator.matching.pools.pool import Pool
from simulator.matching.pools.search import Rule

RULE = Rule(costs=Pool.gaps)
