"""Optimisation programs: ConcreteModels assembled from the Blocks of economies and climates."""
