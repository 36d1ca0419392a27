"""Questions that leave the real site as it is: quotes and replays."""
