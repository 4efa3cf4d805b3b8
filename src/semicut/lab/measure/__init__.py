"""What happens inside one run. Editing this package changes the code version."""
