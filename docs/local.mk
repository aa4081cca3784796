EXTRA_PROGRAMS = docs/make_reference
docs_make_reference_LDADD = libinternal.la
check_DATA = docs/make_reference
CLEANFILES += docs/make_reference

reference: docs/make_reference
	docs/make_reference >$(srcdir)/docs/reference.md
.PHONY: reference
