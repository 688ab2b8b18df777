"""What is handed to `analysis`: records, metrics, and the tallies behind them."""
