"""The two models with uncertain demand: a single part, and a single delivery."""
