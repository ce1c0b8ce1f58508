projcon_SOURCES += \
	src/ui/console/favourites.c src/ui/console/favourites.h \
	src/ui/console/favourites_pane.c src/ui/console/favourites_pane.h \
	src/ui/console/hold_back.c src/ui/console/hold_back.h
