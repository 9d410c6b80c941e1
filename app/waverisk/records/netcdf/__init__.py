"""NetCDF by the CF conventions: a point of a grid, a station of several, a buoy, or spectra."""
