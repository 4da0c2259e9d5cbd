# The library that `heapscope record` preloads. It runs inside other people's programs, so it is
# built without the sanitizers, coverage or profiling that CFLAGS may ask for.

ifeq ($(shell uname -s),Darwin)
RECORDER := libheapscope-record.dylib
RECORDER_LINK := -dynamiclib
else
RECORDER := libheapscope-record.so
RECORDER_LINK := -shared -ldl
endif

RECORDER_SOURCES := $(wildcard guest/recorder/*.c)
UNFIT_FOR_RECORDER := -fsanitize% --coverage -fprofile% -pg -static

GUEST_LIBRARIES := $(RECORDER)

all: $(GUEST_LIBRARIES)

# -fno-builtin: the compiler must not assume what these functions do, since they are defined here.
$(RECORDER): $(RECORDER_SOURCES) $(wildcard guest/recorder/*.h) include/heapscope/trace/ring.h \
		include/heapscope/trace/call.h build/cflags
	$(CC) -std=c11 -pthread $(FEATURES) -Iinclude $(WARNINGS) $(CPPFLAGS) \
		$(filter-out $(UNFIT_FOR_RECORDER),$(CFLAGS) $(LDFLAGS)) \
		-fPIC -fvisibility=hidden -fno-builtin -o $@ $(RECORDER_SOURCES) $(RECORDER_LINK)
