"""Many runs of a scenario under drawn parameters."""
