// The parts of a project that stand for what LeadStudio keeps beside a program. Everything here throws
// FileError.
#pragma once

#include "plant/project.hpp"

namespace hashigo {

std::vector<std::string> iec_keys();

/// Before its program is loaded: gives the entry its settings, and its model if the project changes that.
void read_iec_settings(PlcEntry& entry, Diagnostics& diagnostics);

}  // namespace hashigo
