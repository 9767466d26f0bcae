"""Truth tables of five bits, as integers with a bit for each row."""

FULL = 2**32 - 1
COLUMNS = [sum(1 << row for row in range(32) if row >> bit & 1) for bit in range(5)]


def random_functions(rng, builder, bits, count=60):
    """Literals that a builder makes from those of the five bits, each with the table that it must have."""
    known = [(0, 0), *zip(bits, COLUMNS, strict=True)]
    for _ in range(count):
        (a, x), (b, y) = ((k ^ 1, t ^ FULL) if rng.random() < 0.5 else (k, t) for k, t in rng.choices(known[-8:], k=2))
        known.append((builder.both(a, b), x & y) if rng.random() < 0.4 else (builder.xor(a, b), x ^ y))
    return known
