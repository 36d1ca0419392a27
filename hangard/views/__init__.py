"""A plan as a page, a picture, a table and a calendar: a plan goes in, bytes come out."""
