# The libraries of `heapscope record`. The recorder is preloaded into a program; the checker is
# linked into one that heapscope compiles. They run inside other people's programs, so they are
# built without the sanitizers, coverage or profiling that CFLAGS may ask for.

ifeq ($(shell uname -s),Darwin)
GUEST_SUFFIX := dylib
GUEST_LINK = -dynamiclib -install_name @rpath/$@
else
GUEST_SUFFIX := so
GUEST_LINK := -shared -static-libgcc -ldl
endif

RECORDER := libheapscope-record.$(GUEST_SUFFIX)
CHECKER := libheapscope-check.$(GUEST_SUFFIX)
GUEST_LIBRARIES := $(RECORDER) $(CHECKER)
UNFIT_FOR_GUEST := -fsanitize% --coverage -fprofile% -pg -static -flto%

all: $(GUEST_LIBRARIES)

$(RECORDER): $(wildcard guest/recorder/*.c)
$(CHECKER): $(wildcard guest/checker/*.[ch]) \
	$(filter-out %/allocator.c %/sanitizer.c,$(wildcard guest/recorder/*.c))

# -fno-builtin: the compiler must not assume what these functions do, since they are defined here.
$(GUEST_LIBRARIES): $(wildcard guest/recorder/*.h) include/heapscope/trace/ring.h \
		include/heapscope/trace/call.h build/cflags
	$(call BRIEF,CC,$@) $(CC) -std=c11 -pthread $(FEATURES) -Iinclude $(WARNINGS) $(CPPFLAGS) \
		$(filter-out $(UNFIT_FOR_GUEST),$(CFLAGS) $(LDFLAGS)) -fPIC -fvisibility=hidden \
		-fno-builtin -fasynchronous-unwind-tables -o $@ $(filter %.c,$^) $(GUEST_LINK)
