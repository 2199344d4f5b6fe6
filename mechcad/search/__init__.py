"""Find a layout for a target."""
