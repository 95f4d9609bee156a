"""Our own formats: instance folders, results and projects."""
