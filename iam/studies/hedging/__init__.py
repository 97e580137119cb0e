"""One policy for several possible worlds, and what it costs not to know which is true."""
