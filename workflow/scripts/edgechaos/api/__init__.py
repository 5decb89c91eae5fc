"""The public functions. They check what they are given, and the kernels behind them do not."""
