"""The graph fused lasso. It knows a station only as a curve of loss against shape."""
