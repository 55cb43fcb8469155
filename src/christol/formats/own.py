"""Our own files, as JSON and in binary. docs/files.md describes them.

Both hold a header and some arrays of whole numbers, and one SHA-256 digest of that content. The
digest shows that a file is as it was written: an automaton with one edited entry is still an
automaton, but its theorems would be wrong.
"""

from __future__ import annotations

import json
import re
from hashlib import sha256
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import OUTSIDE, Dfao, check_order
from christol.automata.validation import checked, whole_array
from christol.engine import scheme as schemes
from christol.engine.scheme import Scheme
from christol.errors import InputError
from christol.support import budget
from christol.support.about import VERSION, About
from christol.support.integers import WORD_LIMIT, prime_powers
from christol.support.textfiles import PathLike, replacing

FORMAT_VERSION = 1
MAGIC = b"\x89christol\r\n\x1a\n"

Arrays = dict[str, NDArray[Any]]

_ARRAYS = {"automaton": {"transitions": 2, "outputs": 1}, "scheme": {"initial": 1, "matrices": 3, "final": 1}}
_TYPES = ("|u1", "<u2", "<i4", "<i8")
_TEXT, _WHOLE, _FLAG = [str], [int], [bool]
_FIELDS: dict[str, list[Any]] = {
    **{"name": _TEXT, "definition": _TEXT, "noun": _TEXT, "indices": [list, str], "offset": _WHOLE},
    **{"valid_from": _WHOLE, "early": [list, int], "triangle": _FLAG, "partial": _FLAG},
    **{"conditions": [list, str], "notes": [list, str]},
}


class Saved(NamedTuple):
    about: About
    value: Dfao | Scheme
    polynomials: list[str] | None = None


def _parts(saved: Saved) -> tuple[dict[str, Any], Arrays]:
    about, value = saved.about, saved.value
    header: dict[str, Any] = {
        "format": "christol",
        "version": FORMAT_VERSION,
        "program_version": VERSION,
        "kind": "automaton" if isinstance(value, Dfao) else "scheme",
        **{name: getattr(about, name) for name in _FIELDS},
        "modulus": about.modulus,
        "meaning": about.outputs,
    }
    if isinstance(value, Dfao):
        header |= {
            "base": value.base,
            "order": value.order,
            "states": len(value),
            "polynomials": saved.polynomials,
        }
    else:
        header |= {"base": value.p, "order": "lsd", "exponents": value.exponents}
    return header, {name: getattr(value, name) for name in _ARRAYS[header["kind"]]}


def _digest(header: dict[str, Any], arrays: Arrays) -> str:
    digest = sha256(json.dumps(header, sort_keys=True, separators=(",", ":")).encode())
    for array in arrays.values():
        flat = array.ravel()
        for first in range(0, len(flat), 2**18):
            digest.update(flat[first : first + 2**18].astype("<i8").data)
    return digest.hexdigest()


def _narrowest(array: NDArray[Any]) -> str:
    low, high = (int(array.min()), int(array.max())) if array.size else (0, 0)
    return next(kind for kind in _TYPES if np.iinfo(kind).min <= low and high <= np.iinfo(kind).max)


def write(path: PathLike, kind: str, saved: Saved) -> None:
    header, arrays = _parts(saved)
    header["sha256"] = _digest(header, arrays)
    with replacing(path) as file:
        if kind == "binary":
            layout = {name: [_narrowest(array), *array.shape] for name, array in arrays.items()}
            text = json.dumps(header | layout).encode()
            file.write(MAGIC + len(text).to_bytes(8, "little") + text)
            for name, array in arrays.items():
                file.write(array.astype(layout[name][0], copy=False).ravel().data)
            return
        file.write(json.dumps(header, indent=1).removesuffix("\n}").encode())
        for name, array in arrays.items():
            file.write(f',\n "{name}": ['.encode())
            if array.ndim == 1:
                file.write(json.dumps([None if c == OUTSIDE else c for c in array.tolist()])[1:].encode())
                continue
            for i, row in enumerate(array):
                file.write(f"{',' * bool(i)}\n  {json.dumps(row.tolist(), separators=(',', ':'))}".encode())
                if i % 4096 == 0:
                    budget.tick("rows written", i, len(array))
            file.write(b"\n ]")
        file.write(b"\n}\n")


def _header(text: str | bytes) -> dict[str, Any]:
    try:
        header = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is cut short or damaged ({error})") from None
    if not isinstance(header, dict) or header.get("format") != "christol":
        raise InputError("this is not a file that christol saved")
    if (version := _field(header, "version", _WHOLE)) != FORMAT_VERSION:
        raise InputError(
            f"the file has format version {version}, and christol {VERSION} reads version {FORMAT_VERSION}: "
            "a newer christol may open it"
        )
    if _field(header, "kind", _TEXT) not in _ARRAYS:
        raise InputError("the file holds neither an automaton nor a scheme")
    return header


def _field(header: dict[str, Any], name: str, types: list[Any]) -> Any:
    value = header.get(name)
    if type(value) is not types[0] or (types[1:] and any(type(entry) is not types[1] for entry in value or ())):
        raise InputError(f'the entry "{name}" is missing or has the wrong type')
    return tuple(value) if isinstance(value, list) else value


def read_json(text: str) -> Saved:
    budget.claim(12 * len(text), "reading this file")
    header, arrays = _header(text), {}
    for name, dimensions in _ARRAYS[header["kind"]].items():
        values = list(_field(header, name, [list]))
        del header[name]
        if header.get("exponents") == []:
            arrays[name] = np.zeros((len(values), 0, 0) if name == "matrices" else len(values), np.int64)
        else:
            values = [OUTSIDE if c is None else c for c in values] if name == "outputs" else values
            arrays[name] = whole_array(values, dimensions, f"the {name}")
    return _validated(header, arrays)


def read_binary(data: bytes) -> Saved:
    at = len(MAGIC) + 8
    end = at + int.from_bytes(data[len(MAGIC) : at], "little")
    header, arrays = _header(data[at:end]), {}
    for name, dimensions in _ARRAYS[header["kind"]].items():
        kind, *shape = _field(header, name, [list]) or [None]
        del header[name]
        if kind not in _TYPES or len(shape) != dimensions or not all(type(n) is int and 0 <= n < 2**31 for n in shape):
            raise InputError(f'the layout of "{name}" is damaged')
        at, end = end, end + np.dtype(kind).itemsize * prod(shape)
        if end > len(data):
            raise InputError("the file is cut short")
        arrays[name] = np.frombuffer(data, kind, prod(shape), at).reshape(shape)
    if end != len(data):
        raise InputError("the file is damaged: it goes on after its end")
    return _validated(header, arrays)


def _about(header: dict[str, Any]) -> About:
    about = About(**{name: _field(header, name, types) for name, types in _FIELDS.items()})
    meaning, names = header.get("meaning"), about.indices
    if meaning not in ("residues", "valuations", "values"):
        raise InputError('the entry "meaning" must be residues, valuations or values')
    modulus = None if meaning == "values" else _field(header, "modulus", _WHOLE)
    if modulus is not None and not (2 <= modulus < WORD_LIMIT and len(prime_powers(modulus)) == 1):
        raise InputError("the modulus must be a prime power below 2^62")
    if not 0 < len(set(names)) == len(names) <= 32 or not all(re.fullmatch("[A-Za-z][A-Za-z0-9]*", n) for n in names):
        raise InputError("the indices must have distinct plain names")
    if about.offset < 0 or about.valid_from != len(about.early) or (about.early and len(names) > 1):
        raise InputError("the offset or the first valid index is out of range")
    if about.triangle and len(names) != 2:
        raise InputError("only a sequence with two indices has a triangle")
    return about._replace(outputs=meaning, modulus=modulus)


def _validated(header: dict[str, Any], arrays: Arrays) -> Saved:
    recorded = _field(header, "sha256", _TEXT)
    del header["sha256"]
    about, base = _about(header), _field(header, "base", _WHOLE)
    order = check_order(_field(header, "order", _TEXT))
    if header["kind"] == "scheme":
        if about.outputs != "residues" or about.partial or about.valid_from or order != "lsd":
            raise InputError("a scheme gives residues at every index, least significant digit first")
        saved = Saved(about, _scheme(about, base, _field(header, "exponents", [list, int]), arrays))
    else:
        a = checked(arrays["transitions"], arrays["outputs"], len(about.indices), order, about.partial)
        labels = None if header.get("polynomials") is None else list(_field(header, "polynomials", [list, str]))
        if a.base != base or len(a) != header.get("states") or (labels is not None and len(labels) != len(a)):
            raise InputError("the base or the number of states does not fit the table")
        _check_range(about, np.r_[a.outputs[a.outputs != OUTSIDE], whole_array([0, *about.early], 1, "early")])
        saved = Saved(about, a, labels)
    if recorded != _digest(header, arrays):
        raise InputError("the file was changed after it was saved: its checksum does not match")
    return saved


def _check_range(about: About, values: NDArray[Any]) -> None:
    if about.modulus:
        end = about.modulus if about.outputs == "residues" else prime_powers(about.modulus)[0][1] + 1
        if values.min() < 0 or values.max() >= end:
            raise InputError(f"the outputs must be {about.outputs} from 0 to {end - 1}")


def _scheme(about: About, p: int, exponents: tuple[int, ...], arrays: Arrays) -> Scheme:
    ((prime, alpha),) = prime_powers(about.modulus or 0)
    rank, arity = len(exponents), len(about.indices)
    shapes = [array.shape for array in arrays.values()]
    if p != prime or shapes != [(rank,), (p**arity, rank, rank), (rank,)] or not all(0 < e <= alpha for e in exponents):
        raise InputError("the base, the exponents and the shapes of the scheme do not fit each other")
    u, matrices, v = (array.astype(object) for array in arrays.values())
    orders, q = np.array([p**e for e in exponents], object), p**alpha
    if any((array < 0).any() or (array >= end).any() for array, end in ((u, orders), (matrices, orders), (v, q))):
        raise InputError("an entry of the scheme is not reduced")
    if (matrices * orders[:, None] % orders).any() or (v * orders % q).any():
        raise InputError("the matrices are not maps of the group that the exponents name")
    if rank and ((matrices[0].dot(v) - v) % q).any():
        raise InputError("the scheme defines no sequence, because padding with zeros matters")
    found = Scheme(p, alpha, arity, exponents, *(array.astype(np.uint64) for array in arrays.values()))
    if sum(schemes.minimal(p, alpha, arity, u.tolist(), found.matrices, v.tolist()).exponents) != sum(exponents):
        raise InputError("the scheme is not minimal")
    return found
