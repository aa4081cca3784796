# What earlier releases promised; see docs/releases.md.
SHELL_TESTS += \
	tests/release/commands.sh \
	tests/release/library.sh \
	tests/release/settings.sh \
	tests/release/sweep.sh
EXTRA_DIST += \
	tests/release/0.1.0 \
	tests/release/api.awk \
	tests/release/by-hand.ini \
	tests/release/facts.sh \
	tests/release/freeze \
	tests/release/runs \
	tests/release/support.sh \
	tests/release/workloads.sh
