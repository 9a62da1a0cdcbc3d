"""One analysis for a reviewer: as a web page, a workbook and a script."""
