"""What a given wheel does, how wrong the real rig will be, and how wrong it was."""
