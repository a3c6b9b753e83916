"""R's names for the estimators, each a thin call of `Model`."""
