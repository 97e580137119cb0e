"""Questions put to the models: each builds programs, solves them and reads the answer."""
