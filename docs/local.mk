EXTRA_PROGRAMS = docs/make_reference
docs_make_reference_LDADD = libinternal.la
check_DATA = docs/make_reference
CLEANFILES += docs/make_reference

reference: docs/make_reference
	docs/make_reference >$(srcdir)/docs/reference.md
.PHONY: reference

EXTRA_DIST += docs/make_results.sh docs/sync-primitives.svg
results: pimrt
	./pimrt reproduce --out report
	$(SHELL) $(srcdir)/docs/make_results.sh report $(srcdir)/docs
.PHONY: results
