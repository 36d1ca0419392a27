"""Messages, and the facts that they leave."""
