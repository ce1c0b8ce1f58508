modelsdir = $(pkgdatadir)/models
dist_models_DATA = \
	data/models/benq.ini \
	data/models/epson.ini \
	data/models/hitachi.ini \
	data/models/mitsubishi-wl6700u.ini \
	data/models/mitsubishi-xl6600u.ini \
	data/models/mitsubishi.ini \
	data/models/nec.ini \
	data/models/optoma-older.ini \
	data/models/optoma.ini \
	data/models/panasonic.ini \
	data/models/pjlink.ini \
	data/models/raw.ini \
	data/models/sanyo-plc-wl2500.ini \
	data/models/sony.ini \
	data/models/tilde.ini \
	data/models/viewsonic.ini

dist_models_DATA += data/models/demo-site.csv

# Bash finds it by the command's name.
completionsdir = $(datadir)/bash-completion/completions
EXTRA_DIST += data/projcon.bash

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completionsdir)'
	$(INSTALL_DATA) $(srcdir)/data/projcon.bash '$(DESTDIR)$(completionsdir)/projcon'

uninstall-local:
	rm -f '$(DESTDIR)$(completionsdir)/projcon'

EXTRA_DIST += \
	data/debian/changelog \
	data/debian/control \
	data/debian/copyright \
	data/debian/rules \
	data/debian/source/format

# Built afresh from what the tarball holds, with Debian's own flags and paths.
deb:
	@command -v dh >/dev/null || { \
	echo "make deb needs debhelper: ./bootstrap packages build-essential debhelper" >&2; exit 1; }
	@test "$$(dpkg-parsechangelog -l $(srcdir)/data/debian/changelog -S Version)" = $(VERSION) || { \
	echo "data/debian/changelog has no entry for version $(VERSION)." >&2; exit 1; }
	rm -rf deb && mkdir deb
	$(MAKE) $(AM_MAKEFLAGS) distdir=deb/$(distdir) distdir
	chmod -R u+w deb && cp -R deb/$(distdir)/data/debian deb/$(distdir)/debian
	cd deb/$(distdir) && MAKEFLAGS= DEB_BUILD_OPTIONS="noautodbgsym terse $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --build=binary --no-sign
	mv deb/$(PACKAGE)_$(VERSION)_*.deb . && rm -rf deb
	@echo "Built" $(PACKAGE)_$(VERSION)_*.deb

CLEANFILES += $(PACKAGE)_$(VERSION)_*.deb
