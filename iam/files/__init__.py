"""Users' files in, and results out as files and as text."""
