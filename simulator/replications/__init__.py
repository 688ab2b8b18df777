"""Running replications: in this process, on its cores, or on a Dask cluster."""
