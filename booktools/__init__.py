"""The tools that build the book. They are not installed with the library."""
