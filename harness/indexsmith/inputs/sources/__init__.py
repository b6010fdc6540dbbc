"""Between stages 1 and 2: turns a database's table, a frame or a query into a Parquet file, read like any other."""
