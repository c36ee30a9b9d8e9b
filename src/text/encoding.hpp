// From the bytes that an editor saved to UTF-8 text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hashigo {

inline constexpr std::string_view utf8 = "UTF-8";

/// Ends every line with a line feed, and makes non-breaking spaces plain, and wide ones outside quotes.
/// A byte-order mark decides the encoding; then `encoding`, if there is one; and else the bytes themselves.
/// In UTF-8, stray bytes pass through, so they may stand in comments.
/// Throws Problem for a binary file, and for one that is not in the encoding given.
std::string decode_text(std::string_view bytes, std::string_view encoding = {});

/// Whether `decode_text` would take it for text at all.
bool is_text_file(std::string_view bytes);

/// The system's name for what a user calls "sjis" or "gb2312". Throws Problem if there is no such encoding.
std::string encoding_named(std::string_view name);

/// Little-endian, after a byte-order mark, as Windows programs write it.
std::string as_utf16(std::string_view text);

/// Each UTF-8 character of `text`; a byte that belongs to none stands alone.
std::vector<std::string_view> characters(std::string_view text);

/// The first of those. `text` must not be empty.
std::string_view first_character(std::string_view text);
/// Quick, and exact for valid UTF-8.
std::size_t count_characters(std::string_view text);

/// Both of one of `characters`. A wide one, such as a Chinese one, takes the room of two letters.
char32_t code_point(std::string_view character);
bool is_wide(std::string_view character);

/// If it has more than `most` bytes, the whole characters within those, and "...".
std::string shortened(std::string_view text, std::size_t most);

bool is_ascii(std::string_view text);
/// Of one of `characters`: whether it is a byte that belongs to no UTF-8 character.
inline bool is_stray_byte(std::string_view character) {
  return character.size() == 1 && !is_ascii(character);
}

/// Safe to print on a terminal: control characters and broken UTF-8 become question marks.
std::string printable(std::string_view text);

}  // namespace hashigo
