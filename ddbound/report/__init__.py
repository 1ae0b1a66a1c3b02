"""Results as tables, files, plots and a page. Only the modules that draw load matplotlib."""
