// Several files of a program as one text, in which a line such as "// hashigo: part IO.st" starts each.
// A part keeps the language and the name of its global list, which both come from a file's name.
#pragma once

#include <string>
#include <vector>

#include "text/source.hpp"

namespace hashigo::files {

/// The line that starts the part for a source, with its line feed.
std::string part_heading(const Source& source);

/// The source itself, if it has no such line. Places in a part are shown as places in the whole.
std::vector<SourcePtr> parts_of(const SourcePtr& source);

}  // namespace hashigo::files
