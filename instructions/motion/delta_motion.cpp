#include "instructions/block.hpp"

void hashigo::blocks::delta_motion(Library& /*library*/) {}
