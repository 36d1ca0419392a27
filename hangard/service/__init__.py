"""The daemon: it takes files from the inbox, keeps the state, and publishes plans."""
