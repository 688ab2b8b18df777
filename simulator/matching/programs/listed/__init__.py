"""Plans with proof, from a list of every group that the stock can form."""
