"""Site response and foundation impedances."""
