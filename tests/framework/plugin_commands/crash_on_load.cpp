#include <csignal>

#include "opinfer/plugin/plugin.hpp"

OPINFER_PLUGIN(/*plugin*/) { std::raise(SIGKILL); }
