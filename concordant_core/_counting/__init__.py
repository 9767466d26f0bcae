"""From a program to exact probabilities."""
