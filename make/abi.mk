# The ABI only grows. The baseline lists what released programs may depend on.

TEST_STEPS += test-abi-baseline

test-abi-baseline: python
	$(PYTHON) scripts/abi/baseline.py

abi-baseline: python
	$(PYTHON) scripts/abi/baseline.py --record

.PHONY: abi-baseline
