// The devices that no operand names, and that a special device chooses or stands for.
#pragma once

#include "language/review/uses.hpp"

namespace hashigo::review {

/// `uses` are those of the program's own operands, and `start` is its memory before the first scan.
std::vector<Use> uses_through_settings(const Program& program, const Memory& start,
                                       const std::vector<Use>& uses);

}  // namespace hashigo::review
