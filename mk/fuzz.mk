# Each fuzz/fuzz_NAME.c is a libFuzzer target, built by clang under ASan and UBSan.
#   make fuzz                         each of them, for ten minutes
#   make fuzz-NAME FUZZ_SECONDS=60    one of them, for less
# It starts from fuzz/seeds/NAME/ and uses fuzz/NAME.dict, where those exist. What it learns is kept
# in build/fuzz/corpus/NAME/, and an input that fails in build/fuzz/findings/.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZ_OPTIONS ?= -timeout=10 -max_len=4096
FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

FUZZ_NAMES := $(patsubst fuzz/fuzz_%.c,%,$(wildcard fuzz/fuzz_*.c))

.PHONY: fuzz

fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzz-%: build/fuzz/fuzz_%
	@mkdir -p build/fuzz/corpus/$* build/fuzz/findings
	$< -max_total_time=$(FUZZ_SECONDS) $(FUZZ_OPTIONS) -artifact_prefix=build/fuzz/findings/$*- \
		$(addprefix -dict=,$(wildcard fuzz/$*.dict)) build/fuzz/corpus/$* $(wildcard fuzz/seeds/$*)

build/fuzz/%.o: %.c build/cflags
	@mkdir -p $(@D)
	$(call BRIEF,CC,$<) $(FUZZ_CC) $(PROJECT_FLAGS) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

build/fuzz/libheapscope.a: $(LIBRARY_SOURCES:%.c=build/fuzz/%.o)
	@rm -f $@
	$(call BRIEF,AR,$@) $(AR) qcs $@ $^

build/fuzz/fuzz_%: build/fuzz/fuzz/fuzz_%.o build/fuzz/libheapscope.a
	$(call BRIEF,LD,$@) $(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBS)

-include $(wildcard build/fuzz/fuzz/*.d)
