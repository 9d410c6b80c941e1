"""Archives, workbooks, JSON and NetCDF."""
