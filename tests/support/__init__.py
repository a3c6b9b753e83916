"""What the tests share: R's recorded calls, plain NumPy twins of the core, and drawn models."""
