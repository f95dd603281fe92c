"""Weather by place and time, from NetCDF files."""
