"""The statistics and the results of hypothesis tests."""
