libcore_a_SOURCES += src/model/login.h
