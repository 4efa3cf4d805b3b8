"""Matrix functions that need only products with the matrix."""
