# Each tests/test_NAME.c is a cmocka program, built with the code it tests under ASan and UBSan.
#   make test              all of them
#   make test-NAME         one of them
#   make test SANITIZE=    where the compiler has no sanitizers

SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
CHECKED_FLAGS = -O1 -g $(SANITIZE)

TEST_NAMES := $(patsubst tests/test_%.c,%,$(wildcard tests/test_*.c))
TEST_PROGRAMS := $(TEST_NAMES:%=build/checked/test_%)
TEST_SUPPORT := $(patsubst %.c,build/checked/%.o,$(wildcard tests/support/*.c))

.PHONY: test

test: all $(TEST_PROGRAMS)
	@scripts/deps need tmux
	@scripts/run-tests $(TEST_PROGRAMS)

test-%: all build/checked/test_%
	build/checked/test_$*

build/checked/%.o: %.c build/cflags build/test-flags
	@mkdir -p $(@D)
	$(call BRIEF,CC,$<) $(CC) $(PROJECT_FLAGS) $(shell cat build/test-flags) $(CHECKED_FLAGS) -MMD -MP -c -o $@ $<

build/checked/libheapscope.a: $(LIBRARY_SOURCES:%.c=build/checked/%.o)
	@rm -f $@
	$(call BRIEF,AR,$@) $(AR) qcs $@ $^

build/checked/libsupport.a: $(TEST_SUPPORT)
	@rm -f $@
	$(call BRIEF,AR,$@) $(AR) qcs $@ $^

build/checked/test_%: build/checked/tests/test_%.o build/checked/libsupport.a build/checked/libheapscope.a
	$(call BRIEF,LD,$@) $(CC) $(CHECKED_FLAGS) $(LDFLAGS) -o $@ $^ $(shell scripts/deps libs cmocka) $(LIBS)

build/test-flags: build/cflags
	@scripts/deps cflags cmocka >$@
