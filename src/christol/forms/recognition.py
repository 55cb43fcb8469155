"""Which kind of formula a text is, and the forms that it can mean."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from christol import catalog
from christol.engine.polyhedra import unit
from christol.errors import ChristolError, InputError, LimitExceeded, Unsupported, shorten
from christol.forms import coefficients
from christol.forms.algebraic.definitions import entry_of, head_of, initial_value, is_reference, mentions
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.algebraic.reading import Candidate, Context, candidates
from christol.forms.algebraic.series import Grading
from christol.forms.base import ExtractionForm, Form, Index, box, directions_of, shown
from christol.forms.choice import Option, chosen
from christol.forms.coefficients import Partition
from christol.integers import Rational, decimal, rational
from christol.notation.statements import Formula, readings
from christol.notation.tree import ONE, Node, call, factors_of, mul, power, sym
from christol.notation.values import constant

Kind = Literal["any", "series", "equation", "diagonal", "sum"]

_OF_TERMS = ("binomial", "factorial", "catalan", "ct", "central", "largest", "table", "floor")


class Request(NamedTuple):
    kind: Kind = "any"
    partition: Partition | None = None
    offset: int = 0


def form_of(text: str, request: Request, terms: Mapping[int, Rational], names: Sequence[str] = ()) -> Form:
    """The one form that the text and the given terms select."""
    errors: list[ChristolError] = []
    for formula in readings(text, names, bool(terms)):
        try:
            form = chosen(_options(formula, request), terms)
        except (InputError, Unsupported) as error:
            errors.append(error)
            continue
        form.notes = (*formula.notes, *form.notes)
        form.first = max(form.first, formula.first)
        return form
    raise errors[0]


def constant_term_form(base: str, factor: str, terms: Mapping[int, Rational], names: Sequence[str]) -> Form:
    """The constant term of base^n · factor. Each is read alone, so that an error points into it."""
    formulas = [next(readings(text, names)) for text in (base, factor)]
    if any(len(formula.main.sides) > 1 or formula.clauses for formula in formulas):
        raise InputError("the base and the factor must each be one Laurent polynomial")
    a, b = (formula.main.sides[0] for formula in formulas)
    n = next(name for name in ("n", "m", "k", "j") if name not in a.symbols() | b.symbols())
    body = mul(power(a, sym(n)), *[b][: b != ONE])
    form = _one_term_formula(call("ct", body), (n,), Context(formulas[0], _reference), 0)
    form.notes = (*formulas[0].notes, *formulas[1].notes, *form.notes)
    return chosen([Option(form)], terms)


def entry_form(entry: catalog.Entry) -> Form:
    form = form_of(entry.formula, Request(), dict(enumerate(entry.start)))
    if entry.term and isinstance(form, ExtractionForm) and not form.summation:

        @cache
        def summation() -> Callable[[Sequence[Index]], list[Rational]]:
            from christol.forms.sums.direct import Summation

            return Summation(next(readings(entry.term)).main.sides[0], ["n"])

        form.summation = lambda indices: summation()(indices)
    if entry.constant_term and isinstance(form, AlgebraicForm):
        form.twin = cache(lambda: form_of(f"constant term of {entry.constant_term}", Request(), {}))
    if entry.diagonal:
        form.diagonal = form_of(entry.diagonal, Request("diagonal"), {}).diagonal
    return form


@cache
def _named_series(number: str) -> Algebraic:
    form = entry_form(entry_of(Node("call", name=number)))
    if not (isinstance(form, AlgebraicForm) and form.is_plain):
        raise Unsupported(f"the catalog has no algebraic generating function in one variable for {number}")
    return form.f


def _reference(node: Node) -> Algebraic:
    return _named_series(node.name)


def _is_about_terms(formula: Formula, kind: Kind) -> bool:
    if kind != "any" or formula.is_series:
        return kind == "sum"
    sides = formula.main.sides
    if sides[0].kind == "call" and (head := head_of(sides[0])) and len(sides) > 1:
        if "n" in head[1] or head[0] == "a":
            return head[1] != ("x",)
        if set(head[1]) & set("xyzt"):
            return False
    parts = [part for side in sides[:2] for part in side.walk()]
    names = set().union(*(side.symbols() for side in sides[:2]))
    return names == {"n"} or any(
        part.kind in ("sum", "coefficient")
        or (part.is_call(*_OF_TERMS) and bool(part.symbols()))
        or (part.kind == "pow" and "n" in part.args[1].symbols())
        for part in parts
    )


def _options(formula: Formula, request: Request) -> list[Option]:
    sides = formula.main.sides
    diagonals = [side for side in sides if side.is_call("diagonal")]
    if diagonals or request.kind == "diagonal":
        head = head_of(sides[0]) if len(sides) == 2 and not diagonals else None
        if len(sides) > 1 + bool(head or (diagonals and head_of(sides[0]))):
            raise InputError("a diagonal is taken of one expression")
        body, *declared = diagonals[0].args if diagonals else sides[-1:]
        variables = head[1] if head else [x.name for x in declared]
        return [Option(coefficients.diagonal(body, variables, request.partition, Context(formula, _reference)))]
    if _is_about_terms(formula, request.kind):
        if request.partition is not None:
            raise InputError("a partition applies to a generating function in several variables")
        return [Option(_term_formula(formula, request.offset))]
    is_equation = request.kind == "equation" and (len(sides) == 1 or not head_of(sides[0]))
    if request.kind == "any" and len(sides) == 1 and not formula.is_series and not formula.clauses:
        is_equation = request.partition is None and _is_bare_equation(sides[0])
    return [Option(_series_form(c, request.partition), c.usual) for c in candidates(formula, _reference, is_equation)]


def _is_bare_equation(node: Node) -> bool:
    """A polynomial in several variables counts nothing as a series, so it is read as equal to 0."""
    unknowns = {part.name for part in node.walk() if part.kind == "call" and head_of(part) and not is_reference(part)}
    for part in node.walk():
        if part.kind == "pow" and part.args[0].symbols():
            exponent = constant(part.args[1])
            if exponent is None or exponent < 0 or exponent.denominator > 1:
                return False
        elif part.kind == "call" and part.name not in unknowns - {"c", "C"}:
            return False
    return len(node.symbols() | unknowns) > 1


def _row_variables(f: Algebraic) -> list[int]:
    """The variables whose powers seem to have polynomials as their coefficients. This only orders indices."""
    count = f.space.count
    if f.ratio:
        return [i for i in range(count) if f.ratio.bottom.subs({i: 0}).is_constant()]
    grading = Grading.reaching(count)
    far = [e for e in f.terms(grading, grading.base * grading.step) if sum(e) >= grading.base * 2 // 3]
    return [i for i in range(count) if all(e[i] > (count == 2) * 2 for e in far)]


def _series_form(candidate: Candidate, partition: Partition | None) -> Form:
    f, variables = candidate.f, candidate.variables
    if partition is not None:
        directions = list(directions_of(variables, partition))
    else:
        rows = [] if candidate.ordered or len(variables) == 1 else _row_variables(f)
        order = sorted(range(len(variables)), key=lambda i: [i] != rows)
        directions = [unit(i, len(variables)) for i in order]
    form = AlgebraicForm(f, variables, directions, candidate.definition)
    if len(variables) > 1:
        form.definition += f"; {coefficients.index_order(variables, directions, form.indices)}"
    form.notes = candidate.notes
    return form


def _term_formula(formula: Formula, offset: int) -> Form:
    sides, first = list(formula.main.sides), max(formula.first, offset)
    head = head_of(sides[0]) if len(sides) > 1 and sides[0].kind == "call" else None
    if head:
        sides.pop(0)
    elif sides[0].is_call("table"):
        body, index, low = sides[0].args
        sides, head = [body], ("a", (index.name,))
        first = max(first, int(constant(low) or 0))
    if (len(sides) > 1 and not head and mentions(sides[0], "a")) or any(head and mentions(s, head[0]) for s in sides):
        raise Unsupported(
            "this is a recurrence, which christol cannot use: "
            "give an ordinary generating function, a diagonal, a constant term or a binomial sum"
        )
    starts = [start for clause in formula.clauses if (start := initial_value(clause)) and start[0] == "a"]
    rest = tuple(clause for clause in formula.clauses if initial_value(clause) not in starts)
    context = Context(formula._replace(clauses=rest), _reference)
    found: list[tuple[Node, Form]] = []
    errors: list[ChristolError] = []
    for side in sides:
        try:
            found.append((side, _one_term_formula(side, head[1] if head else (), context, first)))
        except (Unsupported, LimitExceeded, InputError) as error:
            errors.append(error)
    if not found:
        raise errors[0]
    form = found[0][1]
    form.first = max(form.first, first)
    indices = box(4, form.arity, max(other.first for _, other in found))
    for side, other in found[1:]:
        if other.arity != form.arity or other.exact(indices) != form.exact(indices):
            raise InputError(f"the text equates {shorten(str(found[0][0]))} with {shorten(str(side))}, but they differ")
    unused = [side for side in sides if side not in [used for used, _ in found]]
    form.notes += tuple(f"'{shorten(str(side), 50)}' was not used or checked" for side in unused)
    for _, place, value in starts:
        _check_start(form, place, rational(value))
    return form


def _check_start(form: Form, index: Index, value: Rational) -> None:
    if len(index) != form.arity or min(index) < form.first:
        form.notes += (f"questions start at n = {form.first}, so {shown(index)} = {decimal(value)} was not used",)
    elif (found := form.exact([index])[0]) != value:
        raise InputError(
            f"the text says {shown(index)} = {decimal(value)}, but the formula gives {shorten(decimal(found))}: "
            "say from which n on it holds, as in 'for n > 0'"
        )


def _one_term_formula(node: Node, declared: Sequence[str], context: Context, first: int) -> Form:
    *outer, last = factors_of(node)
    if last.kind == "coefficient" or last.is_call("ct", "central", "largest"):
        indices = declared or ("n",)
        monomial, body = (None, last.args[0]) if last.kind == "call" else last.args
        if last.is_call("central", "largest"):
            monomial, body = coefficients.central(body, last.name == "largest")
        while monomial and body.kind == "coefficient":
            monomial, body = mul(monomial, body.args[0]), body.args[1]
        if not declared and "n" not in body.symbols() | (monomial.symbols() if monomial else set()):
            raise InputError("this does not depend on n: raise the polynomial to the power n")
        if mul(*outer).symbols() - set(indices):
            raise InputError(f"{shorten(str(mul(*outer)))} has a variable that is not an index")
        body = mul(*outer, body)
        form = coefficients.coefficient(monomial, body, indices, context)
        text = f"[{monomial}] {body}" if monomial else f"the constant term of {body}"
        text += context.text
    else:
        from christol.forms.sums.form import binomial_sum
        from christol.forms.sums.spellings import inlined

        notes: list[str] = []
        definitions = {name: d for name, d in context.definitions.items() if not is_reference(d.body) or d.body.args}
        for _ in definitions:
            node = node.rewritten(
                lambda part: (
                    d.body.substituted(dict(zip(d.parameters, part.args)))
                    if part.kind in ("call", "sym") and (d := definitions.get(part.name)) and not d.is_equation
                    else part
                )
            )
        node = inlined(node, notes)
        free = node.symbols()
        if not declared and (stray := free & {name for part in node.walk() for name in part.bound} - {"n"}):
            raise InputError(f"'{min(stray)}' is used outside the sum over it: put the summand in brackets")
        indices = declared or sorted(free, key=lambda name: (name != "n", name)) or ["n"]
        if not declared and (odd := [name for name in indices if name not in "nmkjilr"]):
            raise InputError(f"'{shorten(odd[0])}' is neither an index nor a summation variable here")
        form = binomial_sum(node, indices, first)
        form.notes = tuple(notes)
        text = str(node)
    if form.first > first:
        form.notes += (f"the formula is undefined at n = {form.first - 1}, so the sequence starts after that",)
    form.names = tuple(indices)
    form.definition = f"a({', '.join(indices)}) = {text}"
    return form
