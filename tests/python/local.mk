# Driving the shared library from Python.
