AC_INIT([projcon], [1.1])
AC_CONFIG_SRCDIR([src/base/buffer.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall -Wno-extra-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S

AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([floor], [m])
AC_SEARCH_LIBS([iconv_open], [iconv])
AC_SEARCH_LIBS([csv_parse], [csv], [], [AC_MSG_ERROR([libcsv is missing])])
PKG_CHECK_MODULES([CORE], [inih jansson libmd libserialport])
PKG_CHECK_MODULES([SCREEN], [ncursesw readline])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_ENABLE([strict],
  [AS_HELP_STRING([--enable-strict], [compile the source with strict warnings, as errors])])
AS_IF([test "$enable_strict" = yes],
  [STRICT_CFLAGS="-Werror -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
-Wmissing-prototypes -Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla"])
AC_SUBST([STRICT_CFLAGS])

AC_DEFINE([DEMO_MODEL], ["mitsubishi-wl6700u"], [The model that is simulated when none is named.])

dnl A program that is not installed finds its models beside itself.
AC_CONFIG_COMMANDS([data/models],
  [test -e data/models || { mkdir -p data && ln -s "$ac_abs_top_srcdir/data/models" data/models; }])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
