#include "instructions/block.hpp"

void hashigo::blocks::delta_communication(Library& /*library*/) {}
