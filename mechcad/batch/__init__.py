"""Many designs, built side by side."""
