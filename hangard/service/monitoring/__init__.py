"""How the daemon shows its health: the log, faults, the status, metrics and systemd."""
