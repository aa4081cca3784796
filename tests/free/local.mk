# Giving memory back: blocks, services and structures.
CONCURRENT_TESTS += \
	tests/free/blocks \
	tests/free/services \
	tests/free/structures \
	tests/free/vault_blocks
PLAIN_TESTS += \
	tests/free/footprint \
	tests/free/refusals
tests_free_refusals_LDFLAGS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc,--wrap=free,--wrap=mmap,--wrap=madvise
EXTRA_DIST += tests/free/common.h

# A million rounds of making and freeing each kind of object.
check-free: tests/free/footprint
	PIMRT_TEST_SCALE=1000 tests/free/footprint
.PHONY: check-free
