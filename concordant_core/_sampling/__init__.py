"""From a program to shots."""
