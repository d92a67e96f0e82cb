"""Everything that opens an input file."""
