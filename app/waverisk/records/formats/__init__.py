"""Archives, and the formats that are turned into text: workbooks, JSON, MATLAB, Parquet, GRIB and dfs0."""
