// Paths and other plain text in a scenario, which may stand in double quotes. A quote within them is doubled.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hashigo {

/// Cuts `text` at the spaces that stand outside quotes, and takes the quotes off. Throws Problem.
std::vector<std::string> unquoted_words(std::string_view text);

/// As a scenario must write that path, so that it is read as one.
std::string path_in_scenario(std::string_view path);

}  // namespace hashigo
