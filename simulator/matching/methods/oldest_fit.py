"""`oldest-fit`: each lead part takes the oldest mate that puts it within limits."""

from simulator.matching.pools.pool import Pool
from simulator.matching.pools.search import Rule

RULE = Rule(costs=Pool.ranks)
