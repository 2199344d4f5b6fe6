"""Read and validate what users write: design files, formulas, tables and units."""
