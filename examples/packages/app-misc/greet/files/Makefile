PKG_CONFIG ?= pkg-config

greet: main.c
	$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ main.c $$($(PKG_CONFIG) --cflags --libs libgreet)
