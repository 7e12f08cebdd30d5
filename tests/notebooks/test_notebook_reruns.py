"""After Run All, any cell run again, in any order, gives what it gave before."""

import random
import symtable
from collections import defaultdict

import pytest
from running import NUMBERS, cells_of, code_of, session_of

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("number", NUMBERS)
def test_backwards_and_then_shuffled(number):
    session = session_of(number)
    order = list(range(len(session.sources)))
    for k in order[::-1] + random.Random(0).sample(order, len(order)):
        assert session.run(session.sources[k]) == session.outputs[k], session.sources[k]


def globals_read(table, in_functions_only, inside=False):
    counts = inside or not in_functions_only
    names = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    found = names if counts else set()
    for child in table.get_children():
        deferred = inside or not child.get_name().strip("<>").endswith(("comp", "genexpr"))
        found |= globals_read(child, in_functions_only, deferred)
    return found


@pytest.mark.parametrize("number", NUMBERS)
def test_a_name_that_outlives_its_cell_is_bound_once(number):
    """Two orders cannot try them all. Names like `ax`, which no other cell reads, may recur."""
    bound, kept = defaultdict(list), set()
    for source in code_of(number):
        table = symtable.symtable(source, "cell", "exec")
        own = {s.get_name() for s in table.get_symbols() if s.is_assigned()}
        for name in own:
            bound[name].append(source.splitlines()[0])
        kept |= (globals_read(table, False) - own) | globals_read(table, True)
    assert {name: cells for name, cells in bound.items() if name in kept and len(cells) > 1} == {}


@pytest.mark.parametrize("number", NUMBERS)
def test_a_cell_in_view_needs_no_name_from_a_folded_one(number):
    folded, seen = set(), {"bench"}  # The prose of 06 introduces its panel by this name.
    for cell in (cell for cell in cells_of(number) if cell.cell_type == "code"):
        table = symtable.symtable(cell.source, "cell", "exec")
        own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            folded |= own
        else:
            seen |= own
            assert globals_read(table, False) & (folded - seen) == set()
