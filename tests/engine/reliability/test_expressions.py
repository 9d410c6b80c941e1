"""The expression language, against Python's own arithmetic."""

import ast
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from waverisk.engine.errors import InputError
from waverisk.engine.reliability.expressions.formulas import evaluate_formula
from waverisk.engine.reliability.expressions.parser import MAX_DEPTH, MAX_LENGTH

VALUES = {"x": 1.7, "y": -0.6, "Hs": 4.25}
PYTHON = {"sin": math.sin, "tanh": math.tanh, "abs": abs, "min": min, "max": max, "pi": math.pi}


def joined(parts):
    """Text without protective brackets, so that precedence decides what it means."""
    return st.one_of(
        st.tuples(parts, st.sampled_from([" + ", "-", "*", " / "]), parts).map("".join),
        st.tuples(parts, st.sampled_from(["2.0", "3.0", "-1.0", "1.0**2.0"])).map("**".join),
        parts.map("-{}".format),
        st.tuples(st.sampled_from(["", "sin", "tanh", "abs"]), parts).map(lambda p: f"{p[0]}({p[1]})"),
        st.tuples(st.sampled_from(["min", "max"]), st.lists(parts, min_size=2, max_size=4)).map(
            lambda p: f"{p[0]}({', '.join(p[1])})"
        ),
    )


ARITHMETIC = st.recursive(st.sampled_from([*VALUES, "pi", "2.", ".5", "1.5e-1"]), joined, max_leaves=8)


def by_python(text):
    try:
        value = eval(compile(ast.parse(text, mode="eval"), "", "eval"), {"__builtins__": {}}, PYTHON | VALUES)
    except (ArithmeticError, TypeError):
        value = None
    assume(isinstance(value, float | bool) and abs(value) < 1e6)
    return value


@settings(max_examples=300)
@given(ARITHMETIC)
def test_arithmetic_means_what_it_means_in_python(text):
    expected = by_python(text)
    assert evaluate_formula(text, VALUES) == pytest.approx(expected, rel=1e-7, abs=1e-7)
    assert evaluate_formula(text.replace("**", "^"), VALUES) == evaluate_formula(text, VALUES)


@given(st.lists(st.sampled_from(list(VALUES)), min_size=4, max_size=4), st.data())
def test_conditions_mean_what_they_mean_in_python(names, data):
    a, b, c = (data.draw(st.sampled_from(["<", "<=", ">", ">=", "==", "!="])) for _ in range(3))
    first, second = (data.draw(st.sampled_from(["and", "or"])) for _ in range(2))
    text = f"{names[0]} {a} {names[1]} {b} {names[2]} {first} {names[3]} {c} x {second} y > 0"
    assert evaluate_formula(text, VALUES) == by_python(text)


@given(ARITHMETIC)
def test_an_array_gives_what_its_points_give(text):
    by_python(text)
    column = np.array([0.3, 1.7, 2.9])
    together = np.broadcast_to(evaluate_formula(text, VALUES | {"x": column}), 3)
    alone = [float(evaluate_formula(text, VALUES | {"x": x})) for x in column]
    assert together == pytest.approx(alone, rel=1e-9, abs=1e-9, nan_ok=True)


@settings(max_examples=400)
@given(st.text(max_size=12) | st.text("xy+-*/^(),.e1 <=`'[]_", max_size=12))
def test_any_text_is_a_number_or_a_refusal_that_points_to_its_place(text):
    try:
        outcome = evaluate_formula(text, VALUES).shape
    except InputError as error:
        outcome = "▶" in str(error)
    assert outcome in ((), True)


@given(st.text(min_size=1, max_size=20).filter(lambda name: "`" not in name))
def test_any_name_works_in_backticks(name):
    assert evaluate_formula(f"2*`{name}` + 1", {name: 3.0}) == 7


@pytest.mark.parametrize(
    "name", ["lambda", "in", "gamma", "pi", "e", "E", "min", "ξ", "Δ", "H_s", "c'", "None"]
)
def test_no_name_is_reserved(name):
    assert evaluate_formula(f"min({name}*2, 100)", {name: 3.0}) == 6


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("x + hs", "character 5: \"x + ▶hs\". Did you mean 'Hs'?"),
        ("sqr(x)", "Did you mean 'sqrt'?"),
        ("x(y + 1)", "Write * to multiply"),
        ("2 x", "Unexpected 'x' at character 3"),
        ("(x + y", "Unexpected end"),
        ("where(x, y)", "Give it 3"),
        ("x + 1/0", "'1/0' is not a finite number"),
        ("9**9**9**9", "not a finite number"),
        ("x.real", "Unexpected '.'"),
        ("x[0]", "Unexpected '['"),
        ("open('a')", "Unknown function 'open'"),
        pytest.param("(" * (MAX_DEPTH + 2) + "x" + ")" * (MAX_DEPTH + 2), "levels of nesting", id="deep"),
        pytest.param("-" * 5000 + "x", "levels of nesting", id="signs"),
        pytest.param("x" + " " * MAX_LENGTH, "20,000 characters", id="long"),
    ],
)
def test_a_refusal_names_the_place_and_the_remedy(text, says):
    with pytest.raises(InputError) as refused:
        evaluate_formula(text, VALUES)
    assert says in str(refused.value)


def test_definitions_come_in_any_order_but_not_in_a_cycle():
    assert evaluate_formula("a", VALUES, {"a": "b + c", "c": "2*b", "b": "Hs"}) == 12.75
    with pytest.raises(InputError, match="cycle"):
        evaluate_formula("a", VALUES, {"a": "b", "b": "c + x", "c": "a"})


def test_an_undefined_value_is_never_taken_for_false():
    assert np.isnan(evaluate_formula("where(sqrt(y) > 1, 1, 2)", VALUES))
    assert np.isnan(evaluate_formula("min(sqrt(y), 1)", VALUES))
    assert evaluate_formula("where(y > 0 and sqrt(y) > 1, sqrt(y), 2)", VALUES) == 2
