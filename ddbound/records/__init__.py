"""The data of a result, and the words and digits in which plots and reports show them."""
