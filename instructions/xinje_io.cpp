#include "instructions/block.hpp"

void hashigo::blocks::xinje_io(Library& /*library*/) {}
