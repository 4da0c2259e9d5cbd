# make lint: all that CI asks of the code beyond its tests. make format mends the layout.

CODE := $(shell find bench examples fuzz guest include src tests -name '*.[ch]')
STRICT_SOURCES := $(wildcard src/*/*.c src/*/*/*.c guest/*/*.c)

.PHONY: lint format lint-format lint-layers lint-scripts lint-man

lint: lint-format lint-layers lint-scripts lint-man \
	$(STRICT_SOURCES:%.c=build/strict-gcc/%.o) $(STRICT_SOURCES:%.c=build/strict-clang/%.o) \
	$(patsubst %.c,build/tidy/%.ok,$(filter %.c,$(CODE)))

format:
	clang-format -i $(CODE)

lint-format:
	@clang-format --dry-run --Werror $(CODE)

lint-layers:
	scripts/check-layers

lint-scripts:
	shellcheck $(filter-out %.js,$(wildcard scripts/*)) .ci/run

lint-man:
	mandoc -Tlint man/*.[15]

build/strict-gcc/%.o: %.c build/cflags $(filter %.h,$(CODE))
	@mkdir -p $(@D)
	@gcc $(PROJECT_FLAGS) -O2 -Werror -c -o $@ $<

build/strict-clang/%.o: %.c build/cflags $(filter %.h,$(CODE))
	@mkdir -p $(@D)
	@clang $(PROJECT_FLAGS) -O2 -Werror -c -o $@ $<

build/tidy/%.ok: %.c .clang-tidy build/test-flags $(filter %.h,$(CODE))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(PROJECT_FLAGS) $(shell cat build/test-flags) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@
