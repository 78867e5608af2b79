"""What every criterion's solver shares: plans of stages, and the loop that runs them."""
