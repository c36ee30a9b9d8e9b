// What the words of a list look like on any model, for readers that must find its shape before it has one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace hashigo::files {

struct MnemonicShape {
  /// The fewest and the most operands that any of its forms takes.
  std::size_t least = 0;
  std::size_t most = 0;
  bool may_start_program = false;
  /// Its first operand is a few characters, as that of ASC is.
  bool takes_text = false;
};

/// Null for a word that no model has as an instruction.
const MnemonicShape* find_mnemonic(std::string_view word);

/// A device, a constant or a string.
bool is_operand(std::string_view word);
/// P0 or I001, with or without a colon.
bool is_pointer(std::string_view word);
bool is_number(std::string_view word);

/// The string in quotes that `text` starts with; or else its first byte, or an escape such as $'.
std::string_view unbroken_start(std::string_view text);

/// Apart at spaces, commas and bars, but not within quotes or square brackets.
std::vector<std::string_view> words_of(std::string_view code);

/// What stands before the comment on each line, counted from 0; nothing within a comment of several lines.
std::vector<std::string_view> code_of_lines(const Source& source);

}  // namespace hashigo::files
