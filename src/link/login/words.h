#include "link/login/scheme.h"
