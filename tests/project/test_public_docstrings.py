import doctest
import inspect
import re

import pytest

import tuning

FUNCTIONS = [name for name in tuning.__all__ if not inspect.isclass(getattr(tuning, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_parameters_returns_and_examples(name):
    sections = re.findall(r"^(\w+)\n-+$", inspect.getdoc(getattr(tuning, name)), re.M)
    assert {"Parameters", "Returns", "Examples"} <= {*sections}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_of_a_public_function_runs(name):
    # It starts with no names, as it does for a reader who pastes it.
    (example,) = doctest.DocTestFinder().find(getattr(tuning, name), globs={})
    outcome = doctest.DocTestRunner(verbose=False).run(example)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
