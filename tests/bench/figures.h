/* Each measures one figure and reports it. */
#pragma once

#define MITSUBISHI "mitsubishi-wl6700u"
#define SANYO "sanyo-plc-wl2500"

void figure_snapshot(void);
void figure_network(void);
void figure_status(void);
void figure_site(void);
void figure_key(void);
void figure_start(void);
void figure_idle(void);
void figure_memory(void);
void figure_tap(void);
void figure_decode(void);
