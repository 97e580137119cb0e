"""Monte Carlo studies: from distributions to draws, and from draws to their solutions."""
