"""What a kind learns from lives that ended in failure, and the signal fused from them."""
