#include "instructions/block.hpp"

void hashigo::blocks::delta_logic(Library& /*library*/) {}
