"""One module per command or pair of commands. Each has `register(commands)`, and light imports."""
