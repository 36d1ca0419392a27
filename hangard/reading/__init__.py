"""The one place that turns files, as people save them, into valid records."""
