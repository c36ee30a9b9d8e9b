// Strings as IEC 61131-3 writes them, and UTF-16 for its wide ones.
#pragma once

#include <string>
#include <string_view>

namespace hashigo {

/// What stands between the quotes of 'a$Nb' or "a$00E9", as UTF-8 or plain bytes. Throws Problem.
std::string unescaped(std::string_view literal);
/// The literal, with its quotes. It is valid UTF-8 that a file can hold, and `unescaped` gives every byte
/// back.
std::string escaped(std::string_view text, char quote);
/// `text` starts with a quote. The length of that literal, or 0 if it is not closed on its line.
std::size_t literal_length(std::string_view text);

/// What is not valid becomes a question mark.
std::u16string to_utf16(std::string_view text);
std::string from_utf16(std::u16string_view text);
/// The same for the value of a WSTRING, which may hold half of a surrogate pair. These two keep it.
std::u16string wide_units(std::string_view text);
std::string wide_text(std::u16string_view units);

}  // namespace hashigo
