"""Times one case of congruenceschemes, in the interpreter that has it. `peer.py` starts this."""

from __future__ import annotations

import importlib
import json
import sys
import time


def main() -> None:
    folder, (base, factor, p, alpha, question, route) = sys.argv[1], json.loads(sys.argv[2])
    sys.path.insert(0, folder)
    sage = sys.modules["sage.rings.all"] = importlib.import_module("sage.all__sagemath_symbolics")
    rings = importlib.import_module("sage.rings.polynomial.laurent_polynomial_ring")
    peer = importlib.import_module("congruenceschemes")
    ring = rings.LaurentPolynomialRing(sage.ZZ, [name for name in "xyz" if name in base])
    P, Q = (ring(eval(text.replace("^", "**"), dict(ring.gens_dict()))) for text in (base, factor))  # our own text

    began = time.perf_counter()
    scheme = peer.CongruenceScheme(P, Q, p=p, r=alpha, scheme=route)
    if question == "states":
        answer = (scheme if route == "automatic" else scheme.automatic_scheme()).nr_states_automaton()
    elif question == "forbidden":
        answer = len(scheme.impossible_values())
    else:
        answer = 0 in scheme.possible_values()
    print(json.dumps([time.perf_counter() - began, answer if isinstance(answer, bool) else int(answer)]))


if __name__ == "__main__":
    main()
