# Imports in src/ point down the list of rooms, and make no circle.

TEST_STEPS += test-structure

test-structure: python
	$(PYTHON) -m pytest tests/structure $(ARGS)
