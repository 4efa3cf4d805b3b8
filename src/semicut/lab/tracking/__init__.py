"""MLflow as a view of the records, which can always be rebuilt from them."""
