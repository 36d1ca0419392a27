"""Plan an aircraft maintenance hangar."""
