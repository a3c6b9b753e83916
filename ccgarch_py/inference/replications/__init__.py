"""Many runs of one job: Monte Carlo studies, bootstraps and windows."""
