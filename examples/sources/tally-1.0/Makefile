PREFIX = /usr/local

all:

check:
	test "$$(printf 'b\na\nb\n' | ./tally | head -n 1)" = '2 b'

install:
	install -D -m755 -t $(DESTDIR)$(PREFIX)/bin tally

.PHONY: all check install
