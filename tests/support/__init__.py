"""References and generators that share no code with the product."""
