"""The factor double autoregression of Guo, Ling and Zhu."""
