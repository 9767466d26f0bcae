"""What the kernel and its caller agree on. The caller must not have to import numba."""

# The 64-bit words in one vector of the kernel.
WORDS = 16
# The groups of 64 outputs that are turned into shots together, and the vectors of room that takes.
TILE = 4
SQUARE = 64 * TILE
# The types of the arguments of `kernel.run`. A star marks a pointer.
ARGUMENTS = (
    "uint32*", "int64", "uint8*", "int64", "int64*", "uint8*", "int64*", "uint64*", "int64",
    "uint64", "int64", "int64", "uint64*", "int64", "int64", "uint64*", "uint8*", "uint64*",
    "int64",
)  # fmt: skip
