"""What a pass found out, as plain values."""
