"""What every model is made of: years, declarations, and their two readings, Block and simulator."""
