bin_PROGRAMS = pimrt
pimrt_LDADD = libapps.la libbench.la libinternal.la $(COMMAND_LIBS)
pimrt_SOURCES = \
	apps/cli/bench_engine.c \
	apps/cli/bench_queue.c \
	apps/cli/bench_set.c \
	apps/cli/bench_sync.c \
	apps/cli/cli.c \
	apps/cli/cli.h \
	apps/cli/info.c \
	apps/cli/main.c \
	apps/cli/progress.c \
	apps/cli/progress.h \
	apps/cli/report.c \
	apps/cli/report.h \
	apps/cli/run_graph.c \
	apps/cli/schemes.c \
	apps/cli/schemes.h \
	apps/cli/series.c \
	apps/cli/series.h

libapps_la_SOURCES = \
	apps/graph/bfs.c \
	apps/graph/bfs.h \
	apps/graph/generate.c \
	apps/graph/generate.h \
	apps/graph/graph.c \
	apps/graph/graph.h \
	apps/graph/read.c \
	apps/graph/read.h \
	apps/input/fields.c \
	apps/input/fields.h \
	apps/input/input.c \
	apps/input/input.h

# The examples link the real library, and so see only its public symbols.
noinst_PROGRAMS = \
	apps/examples/counter \
	apps/examples/deadlock \
	apps/examples/latency \
	apps/examples/list \
	apps/examples/pipeline \
	apps/examples/tickets
apps_examples_pipeline_LDADD = libpimrt.la
apps_examples_counter_LDADD = libpimrt.la
apps_examples_deadlock_LDADD = libpimrt.la
apps_examples_latency_LDADD = libpimrt.la
apps_examples_list_LDADD = libpimrt.la
apps_examples_tickets_LDADD = libpimrt.la
EXTRA_DIST += $(noinst_PROGRAMS:=.expected)
