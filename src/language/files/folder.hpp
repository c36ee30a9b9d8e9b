// A folder that stands for the program files in it.
#pragma once

#include <string>
#include <vector>

namespace hashigo::files {

/// For a folder, its files of Structured Text at any depth, by name; or with none, its XML files. For a file
/// or a GX Developer project, the path itself. Throws Problem.
std::vector<std::string> program_files_in(const std::string& path);

}  // namespace hashigo::files
