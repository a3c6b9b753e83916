"""Text files and workbooks, split into rows of cells."""
