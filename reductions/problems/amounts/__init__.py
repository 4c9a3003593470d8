"""What the flow and u-flow verifiers share: amounts by label and path, faults and repair."""
