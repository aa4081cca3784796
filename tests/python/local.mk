# Loading the shared library while a program runs: from Python, and from C.
SHELL_TESTS += \
	tests/python/ctypes.sh \
	tests/python/dlopen.sh
EXTRA_DIST += \
	tests/python/attached.py \
	tests/python/loader.c \
	tests/python/plugin.c \
	tests/python/plugin.h
