// An online change: takes the values of the variables over into the changed program.
#pragma once

#include "language/program.hpp"

namespace hashigo {

/// Gives each variable the value of the one that had its name, part by part. A pointer follows what it
/// pointed to. It needs memory only for the types, not for each value.
void carry_variables(const Program& before, const Memory& old_memory, const Program& after, Memory& memory);

}  // namespace hashigo
