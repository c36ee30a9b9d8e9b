// What a PLC keeps with its power off: takes that out of its memory, and puts it back.
#pragma once

#include "engine/latched_area.hpp"
#include "engine/plc.hpp"

namespace hashigo {

/// The same program always gives the same areas, in the same order.
Latches latches_of(const Plc& plc);
/// The same areas, as a new PLC has them.
Latches initial_latches_of(const Plc& plc);

/// Whether a write there may change what latches_of gives.
bool affects_latches(const Program& program, Extent written);
/// Whether latches_of gives the same areas for both, which are for one model, apart from edge memory.
bool retain_the_same(const Program& a, const Program& b);

// For these two, `latches` must have the areas that latches_of gives.
/// Before the first scan.
void restore_latches(Plc& plc, const Latches& latches);
/// Between two scans.
void restore_retained_variables(Plc& plc, const Latches& latches);

}  // namespace hashigo
