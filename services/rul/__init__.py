"""The `rul` and `backtest` commands' answers, straight from files and with no plant."""
