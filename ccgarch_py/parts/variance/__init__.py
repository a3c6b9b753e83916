"""The variance equation h_t = a + A·ε²_{t-1} + B·h_{t-1}, which every model shares."""
