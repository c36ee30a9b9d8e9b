// A plant built once more from what has been loaded, with no file read again.
#pragma once

#include "plant/project.hpp"

namespace hashigo {

/// As a test would get it, with that clock, but with the programs that run now. Throws FileError if the
/// project no longer fits them.
Plant new_plant(const Loaded& loaded, DateTime clock);

}  // namespace hashigo
