#include <unistd.h>

#include "opinfer/plugin/plugin.hpp"

OPINFER_PLUGIN(/*plugin*/) {
  while (true) pause();
}
