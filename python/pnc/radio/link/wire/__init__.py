"""What is sent: the fields of each frame version, and how they are packed."""
