PREFIX = /usr/local
DATADIR = $(PREFIX)/share

libgreet.so.1: greet.c greet.h
	$(CC) $(CPPFLAGS) $(CFLAGS) -DDATADIR='"$(DATADIR)"' -fPIC -shared -Wl,-soname,$@ $(LDFLAGS) -o $@ greet.c

install: libgreet.so.1
	install -D -m755 -t $(DESTDIR)$(PREFIX)/lib libgreet.so.1
	ln -sf libgreet.so.1 $(DESTDIR)$(PREFIX)/lib/libgreet.so
	install -D -m644 -t $(DESTDIR)$(PREFIX)/include greet.h
	install -D -m644 -t $(DESTDIR)$(DATADIR)/libgreet greetings.txt
	install -d $(DESTDIR)$(PREFIX)/lib/pkgconfig
	sed 's|@PREFIX@|$(PREFIX)|' libgreet.pc.in >$(DESTDIR)$(PREFIX)/lib/pkgconfig/libgreet.pc

.PHONY: install
