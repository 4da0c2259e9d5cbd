# Course pages and worksheets need more than a C toolchain to check, so `make test` leaves these to CI.
#   make browser-test      in headless Chromium; needs node, and chromium or CHROMIUM=PATH
#   make lint-web          needs eslint, and npm to fetch stylelint

.PHONY: browser-test lint-web

browser-test: all
	node tests/browser/pages.js

# Debian's eslint keeps its modules where only Debian's own node looks.
lint-web:
	NODE_PATH=/usr/share/nodejs eslint web tests/browser
	NODE_PATH=/usr/share/nodejs eslint -c tests/browser/.eslintrc.json scripts/*.js
	npx --yes stylelint@16.10.0 web/*.css
