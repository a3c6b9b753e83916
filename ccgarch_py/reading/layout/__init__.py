"""Finding the table among the cells: its header, its columns and the labels of its rows."""
