#include "instructions/block.hpp"

void hashigo::blocks::softmotion(Library& /*library*/) {}
