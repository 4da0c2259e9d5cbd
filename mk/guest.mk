# The driver for students' allocators is not built here. Its source goes into the program, which
# compiles it beside the student's files.

build/bundled.c: $(wildcard guest/driver/*.[ch] guest/driver/handout/*.h)

# So do the style and script of exported pages.
build/bundled.c: $(wildcard web/*.css web/*.js)
