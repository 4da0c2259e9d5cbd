# make install and make uninstall honour PREFIX and DESTDIR. make dist makes a tarball that builds.

ROOT = $(DESTDIR)$(PREFIX)
COMPLETIONS = $(ROOT)/share/bash-completion/completions
MAN_PAGES := $(wildcard man/*.[15])
DISTRIBUTED := Makefile README.md LICENSE .clang-format .clang-tidy .ci bench docs examples fuzz guest \
	include lessons man mk schema scripts src tests traces web

.PHONY: install uninstall dist

# `heapscope record` looks for its library in ../lib/heapscope. The traces and lessons are compiled
# in; their copies are for teachers to start from.
install: all
	mkdir -p "$(ROOT)/bin" "$(ROOT)/lib/heapscope" "$(ROOT)/share/man/man1" "$(ROOT)/share/man/man5" \
		"$(ROOT)/share/heapscope/traces" "$(ROOT)/share/heapscope/lessons" \
		"$(ROOT)/share/heapscope/examples" "$(COMPLETIONS)"
	install -m 755 heapscope "$(ROOT)/bin/"
	install -m 755 $(GUEST_LIBRARIES) "$(ROOT)/lib/heapscope/"
	install -m 644 $(filter %.1,$(MAN_PAGES)) "$(ROOT)/share/man/man1/"
	install -m 644 $(filter %.5,$(MAN_PAGES)) "$(ROOT)/share/man/man5/"
	install -m 644 traces/*.trace "$(ROOT)/share/heapscope/traces/"
	install -m 644 lessons/*.lesson "$(ROOT)/share/heapscope/lessons/"
	install -m 644 examples/* "$(ROOT)/share/heapscope/examples/"
	install -m 644 schema/snapshot.schema.json "$(ROOT)/share/heapscope/"
	./heapscope completion >"$(COMPLETIONS)/heapscope"
	chmod 644 "$(COMPLETIONS)/heapscope"

# Only what install put there: a teacher's own files in share/heapscope stay.
uninstall:
	rm -f "$(ROOT)/bin/heapscope" "$(COMPLETIONS)/heapscope" \
		"$(ROOT)/share/heapscope/snapshot.schema.json"
	for library in $(GUEST_LIBRARIES); do rm -f "$(ROOT)/lib/heapscope/$$library"; done
	for page in $(notdir $(MAN_PAGES)); do rm -f "$(ROOT)/share/man/man$${page##*.}/$$page"; done
	for file in traces/*.trace lessons/*.lesson examples/*; do rm -f "$(ROOT)/share/heapscope/$$file"; done
	for folder in lib/heapscope share/heapscope/traces share/heapscope/lessons \
			share/heapscope/examples share/heapscope; do \
		rmdir "$(ROOT)/$$folder" 2>/dev/null || :; done

dist:
	rm -rf build/heapscope-$(VERSION)
	mkdir -p build/heapscope-$(VERSION)
	cp -R $(DISTRIBUTED) build/heapscope-$(VERSION)/
	tar -C build -czf heapscope-$(VERSION).tar.gz heapscope-$(VERSION)
	rm -rf build/heapscope-$(VERSION)
