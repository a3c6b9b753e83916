"""Files as people have them: from bytes to cells, to the table among them, to numbers and dates."""
