"""Tests for spillovers between variances."""
