"""From a file that somebody has dropped to facts in the store, and the file's receipt."""
