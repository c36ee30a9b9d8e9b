#include "instructions/block.hpp"

void hashigo::blocks::xinje_interrupts(Library& /*library*/) {}
