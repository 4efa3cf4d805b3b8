"""Our accelerators of the paper's loop. `settings` switches them on, and `loop` holds them."""
