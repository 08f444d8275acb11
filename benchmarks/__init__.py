"""Accuracy, time and memory beside other aligners. `make bench` runs it."""
