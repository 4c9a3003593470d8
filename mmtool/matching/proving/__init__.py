"""What a proof adds to a solve: the steps for the kernel, and the sum of the components."""
