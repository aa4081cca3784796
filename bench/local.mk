if HAVE_SYSTEMC
pkglibexec_PROGRAMS = pimrt-systemc-peer
pimrt_systemc_peer_SOURCES = bench/engine/systemc_peer.cc
pimrt_systemc_peer_CXXFLAGS = $(SYSTEMC_CFLAGS)
pimrt_systemc_peer_LDADD = $(SYSTEMC_LIBS)
endif

libbench_la_SOURCES = \
	bench/driver.c \
	bench/driver.h \
	bench/engine/cases.c \
	bench/engine/cases.h \
	bench/engine/peers.c \
	bench/engine/peers.h \
	bench/engine/shapes.h \
	bench/histogram.c \
	bench/histogram.h \
	bench/sets/impl.c \
	bench/sets/impl.h \
	bench/sets/pim_sets.c \
	bench/sets/workload.c \
	bench/sets/workload.h \
	bench/zipf.c \
	bench/zipf.h
