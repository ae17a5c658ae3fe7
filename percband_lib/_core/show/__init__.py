"""Words and pictures. These take strings and arrays, and know no result type."""
