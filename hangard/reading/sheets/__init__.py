"""From a workbook or a file of separated values to worksheets of cells."""
