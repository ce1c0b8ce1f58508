dist_doc_DATA =
dist_doc_DATA += doc/models.md
dist_doc_DATA += doc/simulator.md
dist_doc_DATA += doc/architecture.md
dist_doc_DATA += doc/commissioning.md
dist_doc_DATA += doc/first-visit.md
dist_doc_DATA += doc/scripting.md
dist_doc_DATA += doc/debugging.md
