"""The regional supply programmes: blocks, calibration and solvers."""
