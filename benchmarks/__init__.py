"""Speed, memory and accuracy, measured on this machine: python -m benchmarks."""
