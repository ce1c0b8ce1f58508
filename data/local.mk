modelsdir = $(pkgdatadir)/models
dist_models_DATA = \
	data/models/mitsubishi-wl6700u.ini \
	data/models/mitsubishi-xl6600u.ini \
	data/models/mitsubishi.ini \
	data/models/pjlink.ini \
	data/models/raw.ini \
	data/models/sanyo-plc-wl2500.ini \
	data/models/tilde.ini
