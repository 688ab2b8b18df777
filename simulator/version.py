__version__ = "0.2.0"

# The rules by which a replication is computed. Raise this with any change that gives other numbers
# for the same scenario and seed: a study never mixes replications of different rules.
RULES = 2
