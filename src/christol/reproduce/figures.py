"""The lists of forbidden residues that Rowland and Yassawi print. Each names the new ones at each power."""

from __future__ import annotations

from typing import NamedTuple


class Listed(NamedTuple):
    section: str
    sequence: str
    modulus: int
    residues: dict[int, list[int]]
    complete: bool = True
    start: int = 0


# fmt: off
FORBIDDEN = (
    Listed("3.1", "catalan", 512, {
        4: [3], 16: [9], 32: [17, 21, 26], 64: [10, 13, 33, 37], 128: [18, 54, 61, 65, 66, 69, 98, 106, 109],
        256: [22, 34, 45, 62, 82, 86, 118, 129, 130, 133, 157, 170, 178, 253],
        512: [6, 50, 93, 134, 142, 150, 162, 173, 210, 214, 220, 230, 242, 257, 258, 261, 270, 285, 294, 298,
              348, 381, 382, 422, 446, 478, 502, 510]}),
    Listed("3.2", "motzkin", 8, {8: [0]}),
    Listed("3.2", "motzkin", 25, {25: [0]}),
    Listed("3.2", "motzkin", 9, {}),
    Listed("3.2", "motzkin", 49, {}),
    Listed("3.2", "motzkin", 121, {}),
    Listed("3.2", "motzkin", 169, {169: [0]}),
    Listed("3.4", "riordan", 3, {3: [2]}),
    Listed("3.4", "riordan", 32, {32: [16]}),
    Listed("3.4", "directed-animals", 3, {}),
    Listed("3.4", "directed-animals", 32, {32: [16]}),
    Listed("3.4", "hexagonal-polyominoes", 8, {8: [0]}),
    Listed("3.5", "trees-159769", 64, {4: [3], 32: [25, 29], 64: [9, 13, 22, 37]}),
    Listed("3.5", "trees-159771", 64, {4: [3], 16: [13], 32: [21], 64: [37]}),
    Listed("3.5", "av-2143-3412", 256, {
        16: [10, 14], 32: [18], 64: [34, 54], 128: [44, 66, 102],
        256: [20, 130, 150, 166, 188, 204, 212, 214, 220, 236, 252]}, complete=False),
    Listed("3.5", "av-1324-2143", 512, {
        8: [2], 32: [30], 64: [14, 44, 54], 128: [38, 46, 60, 76, 86], 256: [92, 124, 140, 230, 238],
        512: [4, 12, 20, 110, 148, 150, 262, 278, 324, 358, 372, 390, 412, 436, 454, 456, 476]},
        complete=False, start=3),
    Listed("3.5", "av-1342-2143", 1024, {
        4: [3], 8: [4, 5], 16: [9, 10, 14], 32: [8, 17, 18], 64: [16, 33, 34, 38, 54],
        128: [24, 32, 65, 66, 70, 86, 120], 256: [96, 129, 130, 134, 150, 176, 184, 240],
        512: [56, 112, 216, 224, 256, 257, 258, 262, 278, 304, 320, 448],
        1024: [48, 192, 312, 513, 514, 518, 534, 600, 640, 856, 880, 984]}),
)
# fmt: on

# The section, the sequence, the modulus, and a theorem of the paper as a claim.
CLAIMS = (
    ("3.1", "catalan", 2, "a == 1 <=> count(0) == 0"),
    ("3.1", "catalan", 8, "n >= 2 => a != 1"),
    ("3.1", "catalan", 16, "n >= 6 => a != 5 and a != 10"),
    ("3.6", "apery", 7, "a == 5^(count(1,5) - count(2,3,4))"),
    ("3.6", "apery", 8, "(n == 0 mod 2 => a == 1) and (n == 1 mod 2 => a == 5)"),
    ("3.6", "apery", 16, "a == 4*runs + 1"),
    ("3.6", "apery", 25, "count(1,3) >= 2 => a == 0"),
    ("3.6", "apery", 25, "count(1,3) == 0 => a == (-2)^count(2)"),
    ("3.6", "apery", 9, "a == 5^count(1)"),
    ("4.2", "central-trinomial", 2, "a == 1"),
)

# The section, the sequence, the modulus, the method, and the number of states.
STATES = (
    ("3.1", "catalan", 2, "binned", 4),
    ("3.1", "catalan", 4, "binned", 6),
    ("3.2", "motzkin", 8, "binned", 51),
    ("3.2", "motzkin", 8, "high-degree", 28),
    ("3.2", "motzkin", 25, "binned", 144),
    ("3.6", "apery", 25, "binned", 29),
)
SLOW_STATES = (("3.2", "motzkin", 169, "binned", 2125),)

# Section 4.2, by the names that an Ore run gives them.
TRINOMIAL_STEPS = {
    "Ore form of f_0": "(x+1)*y^2 + y",
    "Q* for Delta_0^(2)": "(x+1)^16*y^8 + (x+1)^10*y^2 + x^4",
    "Ore form of Delta_0^(2)": "(x+1)^11*y^8 + x^2*(x+1)^3*y^4 + (x+1)^5*y^2 + x^2*y",
}
