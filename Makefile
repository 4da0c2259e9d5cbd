# make            builds ./heapscope        make deps     installs what is missing
# make run        opens a demo trace        make test     runs the tests
# make install    honours PREFIX, DESTDIR   make dist     makes a tarball
# make V=1        shows whole commands      make home-deps   is make deps without root
# mk/ holds the rest: the recorder, tests, benchmarks, fuzzing and lint.

VERSION := 0.1.0
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g $(shell cat build/lto)

MODULES := ncursesw readline libcjson zlib
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
FEATURES := -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE

# Read when a recipe runs, so that `make deps run` sees the packages that it has just installed.
PROJECT_FLAGS = -std=c11 -pthread $(FEATURES) -DHEAPSCOPE_VERSION='"$(VERSION)"' -Iinclude \
	$(shell cat build/cflags) $(WARNINGS) $(CPPFLAGS)
LIBS = $(shell cat build/libs) -pthread -lm

# In front of a command, $(call BRIEF,CC,$<) prints one short line in its place. V=1 shows the
# command, and make -s neither.
IS_SILENT := $(findstring s,$(filter-out --%,$(firstword -$(MAKEFLAGS)) $(filter -s,$(MAKEFLAGS))))
BRIEF = $(if $(filter 1,$(V))$(IS_SILENT),,@printf '  %-4s %s\n' $1 $2;)

SOURCES := $(wildcard src/*/*.c src/*/*/*.c) build/bundled.c
LIBRARY_SOURCES := $(filter-out src/cli/main.c,$(SOURCES))
OBJECTS := $(SOURCES:%.c=build/release/%.o)

.PHONY: all run deps home-deps clean
.DELETE_ON_ERROR:
.SECONDARY:

all: heapscope

heapscope: $(OBJECTS)
	$(call BRIEF,LD,$@) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

build/release/%.o: %.c build/cflags
	@mkdir -p $(@D)
	$(call BRIEF,CC,$<) $(CC) $(PROJECT_FLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# The folders are listed too, so that removing a file counts as a change.
build/bundled.c: scripts/bundle $(wildcard $(foreach f,traces lessons guest/driver web,$f $f/* $f/*/*))
	@mkdir -p $(@D)
	$(call BRIEF,GEN,$@) scripts/bundle >$@

build/cflags: scripts/deps | $(filter deps home-deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	@scripts/deps lto "$(CC)" >build/lto
	@scripts/deps libs $(MODULES) >build/libs
	@scripts/deps cflags $(MODULES) >$@

deps:
	@scripts/deps install

home-deps:
	@scripts/deps unpack

run: all
	./heapscope fragments

clean:
	rm -rf build heapscope libheapscope-record.* heapscope-*.tar.gz

include $(wildcard mk/*.mk)
-include $(wildcard build/*/src/*/*.d build/*/src/*/*/*.d build/*/tests/*.d build/*/tests/*/*.d build/*/bench/*.d)
