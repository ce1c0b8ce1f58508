dist_doc_DATA =
dist_doc_DATA += doc/architecture.md
dist_doc_DATA += doc/benchmark.md
dist_doc_DATA += doc/commissioning.md
dist_doc_DATA += doc/console.md
dist_doc_DATA += doc/console.png
dist_doc_DATA += doc/debugging.md
dist_doc_DATA += doc/first-visit.md
dist_doc_DATA += doc/makes.md
dist_doc_DATA += doc/models.md
dist_doc_DATA += doc/network.md
dist_doc_DATA += doc/scripting.md
dist_doc_DATA += doc/simulator.md
dist_doc_DATA += doc/site.md
dist_doc_DATA += doc/testing.md
EXTRA_DIST += doc/screenshot

man_MANS = doc/projcon.1 doc/projcon-files.5
EXTRA_DIST += doc/projcon.1.in doc/projcon-files.5.in
CLEANFILES += $(man_MANS)

write_man_page = $(MKDIR_P) doc && sed -e 's|@VERSION[@]|$(VERSION)|' \
	-e 's|@docdir[@]|$(docdir)|' -e 's|@modelsdir[@]|$(modelsdir)|' $(srcdir)/$@.in >$@

doc/projcon.1: doc/projcon.1.in Makefile
	$(AM_V_GEN)$(write_man_page)

doc/projcon-files.5: doc/projcon-files.5.in Makefile
	$(AM_V_GEN)$(write_man_page)
