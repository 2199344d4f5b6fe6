"""Structure and kinematics of planar linkages."""
