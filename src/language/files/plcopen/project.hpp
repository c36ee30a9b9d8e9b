// Reads PLCopen XML (TC6, versions 2.0 and 2.01).
#pragma once

#include "language/files/listing.hpp"

namespace hashigo::files::plcopen {

bool is_xml(const Source& source);

/// Its LD and FBD units become lists, and all else Structured Text. Throws FileError.
Listing read_project(const SourcePtr& source, Diagnostics& diagnostics);

}  // namespace hashigo::files::plcopen
