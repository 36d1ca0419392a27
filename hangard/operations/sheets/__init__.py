"""From a planner's list to messages: its headers, its rows, and what has changed in them."""
