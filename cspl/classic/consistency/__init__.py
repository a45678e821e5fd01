"""The consistency algorithms, each as its pseudo-code has it, over chunks."""
