"""The engine on several processes, or on a Dask cluster."""
