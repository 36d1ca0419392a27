"""Running a hangar, with no clock and no files: messages, facts and replanning."""
