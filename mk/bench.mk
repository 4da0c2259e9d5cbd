# make bench measures the built program against its targets. BENCH=ui runs one section.
# It takes a few minutes.

.PHONY: bench

bench: all build/bench/bench
	build/bench/bench $(BENCH)

build/bench/bench: $(patsubst %.c,build/release/%.o,$(wildcard bench/*.c) $(LIBRARY_SOURCES))
	@mkdir -p $(@D)
	$(call BRIEF,LD,$@) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)
