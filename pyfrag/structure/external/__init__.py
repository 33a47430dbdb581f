"""A user's function in the place of the kernel."""
