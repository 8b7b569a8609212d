"""A whole questionnaire: `tracking` compares it, `changes` has each comparison and its adjusted
verdict, `ranking` what is printed of them all, and `workbook` their sheets."""
