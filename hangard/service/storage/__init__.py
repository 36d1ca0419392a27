"""The state folder: the database, its backups, and the lock that admits one daemon."""
