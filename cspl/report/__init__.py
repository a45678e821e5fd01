"""An answer for people to look at and hand on: as a page, a workbook or a table."""
