"""The factor double autoregression of Guo, Ling and Zhu (2014)."""
