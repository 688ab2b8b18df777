"""Plans for products that have too many groups to list, by trading parts among assemblies."""
