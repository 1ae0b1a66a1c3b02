"""Results as tables, files and a page. Only the gallery loads matplotlib."""
